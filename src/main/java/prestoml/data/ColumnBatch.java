package prestoml.data;

import java.util.Arrays;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import prestoml.util.Hashing;

/** Up to 65,535 rows of a table, by column. For use by one thread. */
public final class ColumnBatch {
  /** For each column, its packed cells and then its codes. */
  private final Object[] arrays;

  private final Object[][] cells;

  ColumnBatch(Object[] arrays) {
    this.arrays = arrays;
    cells = new Object[arrays.length / 2][];
  }

  public int rows() {
    return codes(0).length;
  }

  /** A column's distinct cells, in the order in which they first occur. */
  public Object[] cells(int column) {
    if (cells[column] == null) {
      cells[column] = CellCodec.read((byte[]) arrays[2 * column]);
    }
    return cells[column];
  }

  /** Each row's position among the column's {@link #cells}. */
  public char[] codes(int column) {
    return (char[]) arrays[2 * column + 1];
  }

  public Object cell(int row, int column) {
    return cells(column)[codes(column)[row]];
  }

  /** For each row, a function of its cell, which is worked out once for each distinct cell. */
  public double[] doubles(int column, ToDoubleFunction<Object> function) {
    double[] byCode = Arrays.stream(cells(column)).mapToDouble(function).toArray();
    char[] codes = codes(column);
    return IntStream.range(0, codes.length).mapToDouble(row -> byCode[codes[row]]).toArray();
  }

  /** How many rows have each of the column's {@link #cells}. */
  public int[] counts(int column) {
    return counts(column, cells(column).length);
  }

  int[] counts(int column, int distinct) {
    int[] counts = new int[distinct];
    for (char code : codes(column)) {
      counts[code]++;
    }
    return counts;
  }

  /**
   * A code under {@link #rows} for each row, which rows share if they agree in all these columns.
   */
  public char[] jointCodes(int[] columns) {
    char[] joint = codes(columns[0]);
    for (int i = 1; i < columns.length; i++) {
      joint = jointCodes(joint, codes(columns[i]));
    }
    return joint;
  }

  /** By open addressing. A place has one more than the first row of a pair of codes. */
  private static char[] jointCodes(char[] first, char[] second) {
    char[] joint = new char[first.length];
    char[] known = new char[4 * Integer.highestOneBit(first.length)];
    char count = 0;
    for (int row = 0; row < joint.length; row++) {
      int place =
          (int) Hashing.mix(((long) first[row] << Character.SIZE) | second[row])
              & (known.length - 1);
      int twin = known[place] - 1;
      while (twin >= 0 && (first[twin] != first[row] || second[twin] != second[row])) {
        place = (place + 1) & (known.length - 1);
        twin = known[place] - 1;
      }
      if (twin < 0) {
        known[place] = (char) (row + 1);
        joint[row] = count++;
      } else {
        joint[row] = joint[twin];
      }
    }
    return joint;
  }
}
