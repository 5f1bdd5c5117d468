package prestoml.sheets;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Row;
import prestoml.distributed.RawRows;

/** Packs a stream of rows into the arrays of {@link Sheet}s, each of bounded size. */
final class SheetBuilder implements Iterator<Object[]> {
  private static final int MOST_CELLS = 1 << 22;
  private static final int MOST_DISTINCT = 400_000;
  private static final int MOST_BYTES = 12 << 20;

  private final Iterator<Row> input;
  private final int width;

  SheetBuilder(Iterator<Row> input, int width) {
    this.input = input;
    this.width = width;
  }

  /** One column of the sheet under way. */
  private static final class Strip {
    final Map<Object, Character> known = new HashMap<>();
    final CellCodec cells = new CellCodec();
    char[] codes = new char[64];

    /** Returns the bytes that the cell took if it is new, or 0. */
    int add(int row, Object cell) {
      if (row == codes.length) {
        codes = Arrays.copyOf(codes, 4 * row);
      }
      // Vectors seldom repeat, and take long to compare.
      boolean vector = cell instanceof Vector;
      Character code = vector ? null : known.get(cell);
      if (code != null) {
        codes[row] = code;
        return 0;
      }
      codes[row] = (char) cells.count();
      if (!vector) {
        known.put(cell, codes[row]);
      }
      return cells.add(RawRows.plain(cell));
    }
  }

  @Override
  public boolean hasNext() {
    return input.hasNext();
  }

  @Override
  public Object[] next() {
    Strip[] strips = Stream.generate(Strip::new).limit(width).toArray(Strip[]::new);
    int mostRows = Math.min(Character.MAX_VALUE, MOST_CELLS / width);
    int rows = 0;
    int distinct = 0;
    long bytes = 0;
    do {
      Row row = input.next();
      for (int column = 0; column < width; column++) {
        int added = strips[column].add(rows, row.get(column));
        distinct += added > 0 ? 1 : 0;
        bytes += added;
      }
      rows++;
    } while (rows < mostRows && distinct < MOST_DISTINCT && bytes < MOST_BYTES && input.hasNext());
    Object[] arrays = new Object[2 * width];
    for (int column = 0; column < width; column++) {
      arrays[2 * column] = strips[column].cells.toBytes();
      arrays[2 * column + 1] = Arrays.copyOf(strips[column].codes, rows);
    }
    return arrays;
  }
}
