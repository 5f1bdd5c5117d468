package prestoml.data;

import java.util.HashMap;
import java.util.Map;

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
      char[] more = codes(columns[i]);
      char[] finer = new char[joint.length];
      Map<Integer, Character> seen = new HashMap<>();
      for (int row = 0; row < finer.length; row++) {
        // An odd factor is one-to-one, and keeps the two halves from cancelling in the hash table.
        int key = ((joint[row] << Character.SIZE) | more[row]) * 0x9E3779B1;
        finer[row] = seen.computeIfAbsent(key, unused -> (char) seen.size());
      }
      joint = finer;
    }
    return joint;
  }
}
