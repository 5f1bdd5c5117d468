package prestoml.blocks;

import java.util.Arrays;
import java.util.Objects;

/**
 * One field of a {@link CodedBlock}, which has one for each term: its distinct entries, and which
 * of them each row has. What depends on one field alone can then be worked out once for each entry.
 * Any other block is a single field, whose entries are its rows.
 */
public final class FieldRows {
  private final Rows entries;
  private final int first;
  private final int size;
  private final int[] codes;

  public FieldRows(Block block, int field) {
    codes = new int[block.size()];
    if (block.rows() instanceof CodedRows rows) {
      int fields = rows.firstEntry().length;
      entries = rows.entries();
      first = rows.firstEntry()[field];
      size = (field + 1 < fields ? rows.firstEntry()[field + 1] : rows.entryCount()) - first;
      for (int row = 0; row < codes.length; row++) {
        codes[row] = rows.codes()[row * fields + field];
      }
    } else {
      Objects.checkIndex(field, 1);
      entries = block.rows();
      first = 0;
      size = codes.length;
      Arrays.setAll(codes, row -> row);
    }
  }

  /** The number of entries. */
  public int size() {
    return size;
  }

  /** For each row, what {@code byEntry} has for its entry. */
  public int[] byRow(int[] byEntry) {
    int[] byRow = new int[codes.length];
    for (int row = 0; row < byRow.length; row++) {
      byRow[row] = byEntry[codes[row]];
    }
    return byRow;
  }

  /** For each entry, the sum of the weights of its rows; null counts them. */
  public double[] totals(double[] weights) {
    double[] totals = new double[size];
    for (int row = 0; row < codes.length; row++) {
      totals[codes[row]] += weights == null ? 1 : weights[row];
    }
    return totals;
  }

  /** As {@link Rows#dots}. */
  public void dots(int entry, double[][] coefficients, double[] products) {
    entries.dots(first + entry, coefficients, products);
  }

  /** As {@link Rows#gather}. */
  public int gather(int entry, int[] slotOf, int limit, int[] slots, double[] values) {
    return entries.gather(first + entry, slotOf, limit, slots, values);
  }
}
