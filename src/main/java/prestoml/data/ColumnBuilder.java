package prestoml.data;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;
import prestoml.spark.sql.RawRows;
import prestoml.util.Hashing;

/** One column of the batch under way. Cells with equal bytes share a code. */
public final class ColumnBuilder {
  /** A cell of up to so many bytes is its own key, so finding it takes one fetch from memory. */
  private static final int SHORT = 12;

  private static final VarHandle LONGS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

  private final CellCodec cells = new CellCodec();
  private char[] codes = new char[64];
  private int rows;

  /** Where each cell's bytes end. */
  private int[] ends = new int[16];

  /**
   * Open addressing, with two longs to a place. The head has a short cell's first 8 bytes, or a
   * long one's hash. The tail has a short cell's other 4, then the kind, the length, and one more
   * than the code.
   */
  private long[] known = new long[64];

  /** The key that was last looked for. */
  private long head;

  private long tail;

  ColumnBuilder() {}

  /** Adds a cell of a Row. */
  void add(Object cell) {
    int start = cells.end();
    cells.add(RawRows.plain(cell));
    int place = find(cells.array()[start], cells.array(), cells.content(start), cells.end());
    if (known[place + 1] != 0) {
      cells.dropLast(start);
    }
    append(place);
  }

  /** Adds a cell of valid UTF-8 text. An empty one is null, as in the files that Spark reads. */
  public void addText(byte[] text, int from, int to) {
    if (from == to) {
      add(null);
      return;
    }
    // Most cells are known, and need not be copied.
    int place = find(CellCodec.TEXT, text, from, to);
    if (known[place + 1] == 0) {
      cells.addText(text, from, to);
    }
    append(place);
  }

  /** The place of the cell with this content, or else the free one where it belongs. */
  private int find(byte kind, byte[] bytes, int from, int to) {
    boolean isShort = to - from <= SHORT;
    head = isShort ? word(bytes, from, to) : hash(bytes, from, to);
    tail =
        (isShort ? word(bytes, from + Long.BYTES, to) << 32 : 0)
            | (kind << 24)
            | (Math.min(to - from, SHORT + 1) << 16);
    int place = firstPlace(head, tail);
    while (known[place + 1] != 0
        && !(known[place] == head
            && (known[place + 1] ^ tail) >>> Character.SIZE == 0
            && (isShort || holds(code(place), bytes, from, to)))) {
      place = (place + 2) & (known.length - 1);
    }
    return place;
  }

  private int firstPlace(long ownHead, long ownTail) {
    return (int) Hashing.mix(ownHead + (ownTail >>> Character.SIZE) * 0x9E3779B97F4A7C15L)
        & (known.length - 2);
  }

  /** Up to the first 8 bytes of a range, which may be empty. */
  private static long word(byte[] bytes, int from, int to) {
    int length = Math.max(0, Math.min(Long.BYTES, to - from));
    if (from + Long.BYTES <= bytes.length) {
      // A shift by all 64 bits would do nothing, so it is made in two halves.
      return (long) LONGS.get(bytes, from) & ~(-1L << (4 * length) << (4 * length));
    }
    long word = 0;
    for (int i = 0; i < length; i++) {
      word |= (bytes[from + i] & 0xFFL) << (Byte.SIZE * i);
    }
    return word;
  }

  private static long hash(byte[] bytes, int from, int to) {
    long hash = 0;
    for (int at = from; at < to; at += Long.BYTES) {
      hash = Hashing.mix(hash + word(bytes, at, to));
    }
    return hash;
  }

  private int code(int place) {
    return (char) known[place + 1] - 1;
  }

  private boolean holds(int code, byte[] bytes, int from, int to) {
    int start = code == 0 ? CellCodec.FIRST : ends[code - 1];
    return Arrays.equals(cells.array(), cells.content(start), ends[code], bytes, from, to);
  }

  /** Gives the next row the cell at a place. If that is free, the cell just appended takes it. */
  private void append(int place) {
    if (rows == codes.length) {
      codes = Arrays.copyOf(codes, 4 * rows);
    }
    codes[rows++] = (char) (known[place + 1] != 0 ? code(place) : enter(place));
  }

  private int enter(int place) {
    int code = cells.count() - 1;
    known[place] = head;
    known[place + 1] = tail | (code + 1);
    if (code == ends.length) {
      ends = Arrays.copyOf(ends, 4 * code);
    }
    ends[code] = cells.end();
    if (4 * code > known.length) {
      grow();
    }
    return code;
  }

  private void grow() {
    long[] old = known;
    known = new long[2 * old.length];
    for (int at = 0; at < old.length; at += 2) {
      if (old[at + 1] != 0) {
        int place = firstPlace(old[at], old[at + 1]);
        while (known[place + 1] != 0) {
          place = (place + 2) & (known.length - 1);
        }
        System.arraycopy(old, at, known, place, 2);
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
