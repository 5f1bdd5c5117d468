package prestoml.blocks;

import java.util.Arrays;

/**
 * Rows that are each a sum of one entry from each of several fields, as a table's are of its
 * columns' features. An entry is multiplied once however many rows share it, and a row takes two
 * bytes a field.
 *
 * @param entries those of all the fields
 * @param firstEntry each field's
 * @param codes [row * fields + field], counted from the field's first entry
 * @param valueCount as if the rows were written out
 */
record CodedRows(SparseRows entries, int[] firstEntry, char[] codes, long valueCount)
    implements Rows {
  int entryCount() {
    return entries.starts().length - 1;
  }

  @Override
  public void dots(int row, double[][] coefficients, double[] products) {
    Arrays.fill(products, 0);
    for (int field = 0, at = row * firstEntry.length; field < firstEntry.length; field++, at++) {
      for (int k = 0; k < products.length; k++) {
        products[k] += entries.dot(firstEntry[field] + codes[at], coefficients[k]);
      }
    }
  }

  @Override
  public void multiply(int from, int to, double[] coefficients, double[] margins) {
    double[] products = new double[entryCount()];
    entries.multiply(0, products.length, coefficients, products);
    for (int row = from, at = from * firstEntry.length; row < to; row++) {
      double sum = 0;
      for (int first : firstEntry) {
        sum += products[first + codes[at++]];
      }
      margins[row] = sum;
    }
  }

  /** An entry's products for three boundaries lie side by side, so that one fetch serves all. */
  @Override
  public void multiplyEach(int rows, double[][] coefficients, double[][] margins) {
    int last = coefficients.length - 1;
    double[] products = new double[3 * entryCount()];
    for (int k = 0; k <= last; k += 3) {
      int second = Math.min(k + 1, last);
      int third = Math.min(k + 2, last);
      entries.multiplyThree(
          entryCount(), coefficients[k], coefficients[second], coefficients[third], products);
      for (int row = 0, at = 0; row < rows; row++) {
        double sumA = 0;
        double sumB = 0;
        double sumC = 0;
        for (int field = 0; field < firstEntry.length; field++) {
          int place = 3 * (firstEntry[field] + codes[at + field]);
          sumA += products[place];
          sumB += products[place + 1];
          sumC += products[place + 2];
        }
        at += firstEntry.length;
        margins[k][row] = sumA;
        margins[second][row] = sumB;
        margins[third][row] = sumC;
      }
    }
  }

  /** For each entry, the sum of the factors of the rows that have it; null counts the rows. */
  private double[] totals(int from, int to, double[] factors) {
    double[] totals = new double[entryCount()];
    for (int row = from, at = from * firstEntry.length; row < to; row++) {
      double factor = factors == null ? 1 : factors[row];
      for (int first : firstEntry) {
        totals[first + codes[at++]] += factor;
      }
    }
    return totals;
  }

  @Override
  public void addScaled(int from, int to, double[] factors, double[] sums, int offset) {
    entries.addScaled(0, entryCount(), totals(from, to, factors), sums, offset);
  }

  @Override
  public void addScaledEach(int rows, double[][] factors, double[] sums, int offset, int stride) {
    int k = 0;
    for (; k + 3 <= factors.length; k += 3) {
      entries.addScaledThree(totalsOfThree(rows, factors, k), sums, offset + k * stride, stride);
    }
    for (; k < factors.length; k++) {
      addScaled(0, rows, factors[k], sums, offset + k * stride);
    }
  }

  /** {@link #totals} for three boundaries from k on, as [3 * entry + boundary]. */
  private double[] totalsOfThree(int rows, double[][] factors, int k) {
    double[] totals = new double[3 * entryCount()];
    for (int row = 0, at = 0; row < rows; row++) {
      double a = factors[k][row];
      double b = factors[k + 1][row];
      double c = factors[k + 2][row];
      for (int field = 0; field < firstEntry.length; field++) {
        int place = 3 * (firstEntry[field] + codes[at + field]);
        totals[place] += a;
        totals[place + 1] += b;
        totals[place + 2] += c;
      }
      at += firstEntry.length;
    }
    return totals;
  }

  @Override
  public void addMomentsEach(
      int rows, double[][] weights, int[] slotOf, double[][] first, double[][] second) {
    int k = 0;
    for (; k + 3 <= weights.length; k += 3) {
      entries.addMomentsThree(totalsOfThree(rows, weights, k), slotOf, first, second, k);
    }
    for (; k < weights.length; k++) {
      addMoments(0, rows, weights[k], slotOf, first[k], second[k]);
    }
  }

  /** No two fields share a column, so a row's squares are those of its entries. */
  @Override
  public void addMoments(
      int from, int to, double[] weights, int[] slotOf, double[] first, double[] second) {
    entries.addMoments(0, entryCount(), totals(from, to, weights), slotOf, first, second);
  }

  @Override
  public int gather(int row, int[] slotOf, int limit, int[] slots, double[] gathered) {
    int count = 1;
    for (int field = 0, at = row * firstEntry.length; field < firstEntry.length; field++, at++) {
      count = entries.append(firstEntry[field] + codes[at], slotOf, limit, slots, gathered, count);
    }
    return count;
  }

  @Override
  public void describe(int rows, double[] weights, ColumnMoments.Running moments) {
    double[] counts = totals(0, rows, null);
    entries.describe(
        counts.length, counts, weights == null ? counts : totals(0, rows, weights), moments);
  }

  @Override
  public Rows recode(Columns columns) {
    return new CodedRows(entries.recode(columns), firstEntry, codes, valueCount);
  }

  @Override
  public long bytes() {
    return entries.bytes() + 2L * codes.length;
  }

  @Override
  public Object[] toArrays() {
    return new Object[] {entries.toArrays(), firstEntry, codes, new long[] {valueCount}};
  }

  static CodedRows fromArrays(Object[] arrays) {
    return new CodedRows(
        SparseRows.fromArrays((Object[]) arrays[0]),
        (int[]) arrays[1],
        (char[]) arrays[2],
        ((long[]) arrays[3])[0]);
  }
}
