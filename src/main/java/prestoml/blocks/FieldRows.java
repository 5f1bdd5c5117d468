package prestoml.blocks;

import java.util.Arrays;
import java.util.List;

/**
 * One field of a {@link CodedBlock}, which has one for each term: its distinct entries, and which
 * of them each row has. What depends on one field alone can then be worked out once for each entry.
 * Any other block is a single field, whose entries are its rows.
 *
 * @param size the number of entries
 * @param codes each row's entry; null if the entries are the rows
 */
public record FieldRows(Rows entries, int size, char[] codes) {
  /** In the order of the terms. */
  public static List<FieldRows> of(Block block) {
    return block.rows() instanceof CodedRows rows
        ? rows.fields()
        : List.of(new FieldRows(block.rows(), block.size(), null));
  }

  /** The number of rows. */
  public int rows() {
    return codes == null ? size : codes.length;
  }

  public int entry(int row) {
    return codes == null ? row : codes[row];
  }

  /** For each row, what {@code byEntry} has for its entry. */
  public int[] byRow(int[] byEntry) {
    int[] byRow = new int[rows()];
    for (int row = 0; row < byRow.length; row++) {
      byRow[row] = byEntry[entry(row)];
    }
    return byRow;
  }

  /** Adds to the value of each of some rows that of its entry. */
  void addTo(int from, int to, double[] byEntry, double[] byRow) {
    for (int row = from; row < to; row++) {
      byRow[row] += byEntry[entry(row)];
    }
  }

  /** For each entry, the sum of the weights of its rows; null counts them. */
  public double[] totals(double[] weights) {
    return totals(0, rows(), weights);
  }

  double[] totals(int from, int to, double[] weights) {
    return addTotals(from, to, weights, new double[size]);
  }

  private double[] addTotals(int from, int to, double[] weights, double[] totals) {
    for (int row = from; row < to; row++) {
      totals[entry(row)] += weights == null ? 1 : weights[row];
    }
    return totals;
  }

  /**
   * The same for several boundaries, at the start of each line of {@code totals}. Three at a time
   * overlap in the processor.
   */
  public double[][] totalsOfEach(double[][] weights, double[][] totals) {
    for (double[] line : totals) {
      Arrays.fill(line, 0, size, 0);
    }
    int k = 0;
    for (; k + 3 <= weights.length; k += 3) {
      totalsOfThree(weights, totals, k);
    }
    for (; k < weights.length; k++) {
      addTotals(0, rows(), weights[k], totals[k]);
    }
    return totals;
  }

  private void totalsOfThree(double[][] weights, double[][] totals, int k) {
    double[] a = weights[k];
    double[] b = weights[k + 1];
    double[] c = weights[k + 2];
    double[] sumsA = totals[k];
    double[] sumsB = totals[k + 1];
    double[] sumsC = totals[k + 2];
    for (int row = 0, rows = rows(); row < rows; row++) {
      int entry = entry(row);
      sumsA[entry] += a[row];
      sumsB[entry] += b[row];
      sumsC[entry] += c[row];
    }
  }

  /** As {@link Rows#gather}. */
  public int gather(int entry, int[] slotOf, int limit, int[] slots, double[] values) {
    return entries.gather(entry, slotOf, limit, slots, values);
  }
}
