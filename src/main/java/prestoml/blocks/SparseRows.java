package prestoml.blocks;

import java.util.Arrays;
import prestoml.util.BadInputException;

/**
 * Compressed rows: row r holds the entries from {@code starts[r]} up to {@code starts[r + 1]}. When
 * all are small whole numbers, as indicators and hashed counts are, they are kept in {@code counts}
 * and {@code values} is null; passes are bound by memory traffic, which this more than halves. When
 * each row is a single 1, as a category's entries are, both are null, and rows need no inner loop.
 */
record SparseRows(int[] starts, int[] indices, double[] values, byte[] counts) implements Rows {
  static SparseRows of(Observation[] rows) {
    int[] starts = new int[rows.length + 1];
    boolean small = true;
    boolean oneHot = true;
    for (int i = 0; i < rows.length; i++) {
      oneHot &= rows[i].values().length == 1 && rows[i].values()[0] == 1;
      starts[i + 1] = starts[i] + rows[i].values().length;
      for (double value : rows[i].values()) {
        small &= value == (byte) value;
      }
    }
    int[] indices = new int[starts[rows.length]];
    double[] values = small ? null : new double[indices.length];
    byte[] counts = small ? new byte[indices.length] : null;
    for (int i = 0; i < rows.length; i++) {
      for (int at = starts[i], entry = 0; at < starts[i + 1]; at++, entry++) {
        indices[at] = rows[i].indices()[entry];
        if (small) {
          counts[at] = (byte) rows[i].values()[entry];
        } else {
          values[at] = rows[i].values()[entry];
        }
      }
    }
    return new SparseRows(starts, indices, values, oneHot ? null : counts);
  }

  private boolean isOneHot() {
    return values == null && counts == null;
  }

  /** Three at a time, as in {@link #multiplyEach}. */
  @Override
  public void dots(int row, double[][] coefficients, double[] products) {
    int last = products.length - 1;
    for (int k = 0; k <= last; k += 3) {
      double[] a = coefficients[k];
      double[] b = coefficients[Math.min(k + 1, last)];
      double[] c = coefficients[Math.min(k + 2, last)];
      double sumA = 0;
      double sumB = 0;
      double sumC = 0;
      for (int at = starts[row], end = starts[row + 1]; at < end; at++) {
        int column = Math.min(indices[at], a.length - 1);
        double value = value(at);
        sumA += value * a[column];
        sumB += value * b[column];
        sumC += value * c[column];
      }
      products[k] = sumA;
      products[Math.min(k + 1, last)] = sumB;
      products[Math.min(k + 2, last)] = sumC;
    }
  }

  private double dot(int row, double[] coefficients) {
    double sum = 0;
    for (int at = starts[row], end = starts[row + 1]; at < end; at++) {
      sum += value(at) * coefficients[Math.min(indices[at], coefficients.length - 1)];
    }
    return sum;
  }

  @Override
  public void multiply(int from, int to, double[] coefficients, double[] margins) {
    if (isOneHot()) {
      for (int row = from; row < to; row++) {
        margins[row] = coefficients[Math.min(indices[row], coefficients.length - 1)];
      }
      return;
    }
    for (int row = from; row < to; row++) {
      margins[row] = dot(row, coefficients);
    }
  }

  @Override
  public void addScaled(int from, int to, double[] factors, double[] sums, int offset) {
    if (isOneHot()) {
      for (int row = from; row < to; row++) {
        sums[offset + indices[row]] += factors[row];
      }
      return;
    }
    for (int row = from; row < to; row++) {
      double factor = factors[row];
      if (factor != 0) {
        for (int at = starts[row], end = starts[row + 1]; at < end; at++) {
          sums[offset + indices[at]] += factor * value(at);
        }
      }
    }
  }

  /**
   * A sparse block is larger than the cache, so each entry serves three boundaries when it is read.
   */
  @Override
  public void multiplyEach(int rows, double[][] coefficients, double[][] margins) {
    int count = coefficients.length;
    if (count == 1 || isOneHot()) {
      Rows.super.multiplyEach(rows, coefficients, margins);
      return;
    }
    for (int k = 0; k < count; k += 3) {
      int second = Math.min(k + 1, count - 1);
      int third = Math.min(k + 2, count - 1);
      multiplyThree(rows, coefficients, margins, k, second, third);
    }
  }

  /** Calling {@link #dots} for each row takes a third longer. */
  private void multiplyThree(
      int rows, double[][] coefficients, double[][] margins, int first, int second, int third) {
    double[] a = coefficients[first];
    double[] b = coefficients[second];
    double[] c = coefficients[third];
    for (int row = 0; row < rows; row++) {
      double sumA = 0;
      double sumB = 0;
      double sumC = 0;
      for (int at = starts[row], end = starts[row + 1]; at < end; at++) {
        int column = Math.min(indices[at], a.length - 1);
        double value = value(at);
        sumA += value * a[column];
        sumB += value * b[column];
        sumC += value * c[column];
      }
      margins[first][row] = sumA;
      margins[second][row] = sumB;
      margins[third][row] = sumC;
    }
  }

  @Override
  public void addScaledEach(int rows, double[][] factors, double[] sums, int offset, int stride) {
    int k = 0;
    for (; !isOneHot() && k + 3 <= factors.length; k += 3) {
      addScaledThree(rows, factors, k, sums, offset + k * stride, stride);
    }
    for (; k < factors.length; k++) {
      addScaled(0, rows, factors[k], sums, offset + k * stride);
    }
  }

  private void addScaledThree(
      int rows, double[][] factors, int k, double[] sums, int offset, int stride) {
    for (int row = 0; row < rows; row++) {
      double a = factors[k][row];
      double b = factors[k + 1][row];
      double c = factors[k + 2][row];
      for (int at = starts[row], end = starts[row + 1]; at < end; at++) {
        int place = offset + indices[at];
        double value = value(at);
        sums[place] += a * value;
        sums[place + stride] += b * value;
        sums[place + 2 * stride] += c * value;
      }
    }
  }

  @Override
  public void addMoments(
      int from, int to, double[] weights, int[] slotOf, double[] first, double[] second) {
    if (isOneHot()) {
      for (int row = from; row < to; row++) {
        int slot = slotOf[Math.min(indices[row], slotOf.length - 1)];
        if (slot > 0) {
          first[slot] += weights[row];
          second[slot] += weights[row];
        }
      }
      return;
    }
    for (int row = from; row < to; row++) {
      for (int at = starts[row], end = starts[row + 1]; at < end; at++) {
        int slot = slotOf[Math.min(indices[at], slotOf.length - 1)];
        if (slot > 0) {
          double weighted = weights[row] * value(at);
          first[slot] += weighted;
          second[slot] += weighted * value(at);
        }
      }
    }
  }

  @Override
  public int gather(int row, int[] slotOf, int limit, int[] slots, double[] gathered) {
    return append(row, slotOf, limit, slots, gathered, 1);
  }

  /** {@link #gather} from position {@code from} on. */
  int append(int row, int[] slotOf, int limit, int[] slots, double[] gathered, int from) {
    int count = from;
    for (int at = starts[row], end = starts[row + 1]; at < end; at++) {
      int slot = slotOf[Math.min(indices[at], slotOf.length - 1)];
      if (slot > 0 && slot < limit) {
        slots[count] = slot;
        gathered[count++] = value(at);
      }
    }
    return count;
  }

  @Override
  public void describe(int rows, double[] weights, ColumnMoments.Running moments) {
    describe(rows, null, weights, moments);
  }

  /** The same where each row stands for so many, or for one if {@code copies} is null. */
  void describe(int rows, double[] copies, double[] weights, ColumnMoments.Running moments) {
    for (int row = 0; row < rows; row++) {
      double count = copies == null ? 1 : copies[row];
      double weight = weights == null ? 1 : weights[row];
      for (int at = starts[row], end = starts[row + 1]; at < end; at++) {
        moments.add(indices[at], value(at), count, weight);
      }
    }
  }

  @Override
  public SparseRows recode(Columns columns) {
    int[] columnOf = columns.columnOf();
    int[] renumbered = new int[indices.length];
    for (int at = 0; at < indices.length; at++) {
      renumbered[at] = columnOf[indices[at]];
      if (renumbered[at] < 0) {
        throw BadInputException.changed();
      }
    }
    if (!columns.shifted()) {
      return new SparseRows(starts, renumbered, values, counts);
    }
    double[] moved = new double[indices.length];
    Arrays.setAll(moved, at -> value(at) - columns.shift()[renumbered[at]]);
    return new SparseRows(starts, renumbered, moved, null);
  }

  @Override
  public long valueCount() {
    return indices.length;
  }

  @Override
  public long bytes() {
    return 12L * indices.length;
  }

  @Override
  public Object[] toArrays() {
    return new Object[] {starts, indices, values, counts};
  }

  static SparseRows fromArrays(Object[] arrays) {
    return new SparseRows(
        (int[]) arrays[0], (int[]) arrays[1], (double[]) arrays[2], (byte[]) arrays[3]);
  }

  private double value(int at) {
    return values != null ? values[at] : counts != null ? counts[at] : 1;
  }
}
