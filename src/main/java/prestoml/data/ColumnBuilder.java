package prestoml.data;

import java.util.Arrays;
import prestoml.spark.sql.RawRows;

/** One column of the batch under way. Cells with equal bytes share a code. */
public final class ColumnBuilder {
  private final CellCodec cells = new CellCodec();
  private char[] codes = new char[64];
  private int rows;

  /** Where each cell's bytes start, and then where the last ends. */
  private int[] starts = {cells.end(), 0};

  /**
   * Open addressing. A place has the upper half of a cell's hash, and one more than its code in the
   * lower.
   */
  private int[] known = new int[64];

  ColumnBuilder() {}

  /** Adds a cell of a Row. */
  void add(Object cell) {
    cells.add(RawRows.plain(cell));
    settle();
  }

  /** Adds a cell of valid UTF-8 text. An empty one is null, as in the files that Spark reads. */
  public void addText(byte[] text, int from, int to) {
    if (from == to) {
      add(null);
      return;
    }
    // Most cells are known, and need not be copied.
    int hash = CellCodec.hash(text, from, to);
    for (int place = hash & (known.length - 1);
        known[place] != 0;
        place = (place + 1) & (known.length - 1)) {
      int twin = (char) known[place] - 1;
      if ((known[place] ^ hash) >>> Character.SIZE == 0
          && cells.isText(starts[twin], text, from, to)) {
        append(twin);
        return;
      }
    }
    cells.addText(text, from, to);
    enter(hash);
  }

  /** Gives the row the code of the cell just appended, or of its earlier twin. */
  private void settle() {
    int start = starts[cells.count() - 1];
    int hash = cells.hash(start, cells.end());
    for (int place = hash & (known.length - 1);
        known[place] != 0;
        place = (place + 1) & (known.length - 1)) {
      int twin = (char) known[place] - 1;
      if ((known[place] ^ hash) >>> Character.SIZE == 0
          && cells.same(starts[twin], starts[twin + 1], start)) {
        cells.dropLast(start);
        append(twin);
        return;
      }
    }
    enter(hash);
  }

  private void append(int code) {
    if (rows == codes.length) {
      codes = Arrays.copyOf(codes, 4 * rows);
    }
    codes[rows++] = (char) code;
  }

  /** The cell just appended is a new one. */
  private void enter(int hash) {
    int code = cells.count() - 1;
    append(code);
    put(hash, (hash & ~Character.MAX_VALUE) | (code + 1));
    if (code + 1 == starts.length) {
      starts = Arrays.copyOf(starts, 4 * starts.length);
    }
    starts[code + 1] = cells.end();
    if (2 * code > known.length) {
      grow();
    }
  }

  private void put(int hash, int entry) {
    int place = hash & (known.length - 1);
    while (known[place] != 0) {
      place = (place + 1) & (known.length - 1);
    }
    known[place] = entry;
  }

  private void grow() {
    int[] old = known;
    known = new int[2 * old.length];
    for (int entry : old) {
      if (entry != 0) {
        put(cells.hash(starts[(char) entry - 1], starts[(char) entry]), entry);
      }
    }
  }

  int distinct() {
    return cells.count();
  }

  int bytes() {
    return cells.end();
  }

  byte[] packedCells() {
    return cells.toBytes();
  }

  char[] codes() {
    return Arrays.copyOf(codes, rows);
  }
}
