package prestoml.blocks;

import dev.ludovic.netlib.blas.BLAS;
import dev.ludovic.netlib.blas.JavaBLAS;
import java.util.Arrays;

/** Rows stored one after another: {@code values[row * width + column]}. */
record DenseRows(int width, double[] values) implements Rows {
  // Uses the Vector API where the JVM has the module, and plain loops elsewhere.
  private static final BLAS KERNELS = JavaBLAS.getInstance();

  /** With rows shorter than this, a loop down each column of a block beats BLAS. */
  private static final int WIDE = 32;

  @Override
  public void dots(int row, double[][] coefficients, double[] products) {
    int length = Math.min(width, coefficients[0].length);
    for (int k = 0; k < coefficients.length; k++) {
      products[k] = KERNELS.ddot(length, values, row * width, 1, coefficients[k], 0, 1);
    }
  }

  @Override
  public void multiply(int from, int to, double[] coefficients, double[] margins) {
    int length = Math.min(width, coefficients.length);
    if (length >= WIDE) {
      // To BLAS, which is column-major, each row is a column of a width x rows matrix.
      KERNELS.dgemv(
          "T",
          length,
          to - from,
          1,
          values,
          from * width,
          width,
          coefficients,
          0,
          1,
          0,
          margins,
          from,
          1);
      return;
    }
    Arrays.fill(margins, from, to, 0);
    for (int column = 0; column < length; column++) {
      double coefficient = coefficients[column];
      if (coefficient == 0) {
        continue;
      }
      for (int row = from; row < to; row++) {
        margins[row] += coefficient * values[row * width + column];
      }
    }
  }

  @Override
  public void addScaled(int from, int to, double[] factors, double[] sums, int offset) {
    if (width >= WIDE) {
      KERNELS.dgemv(
          "N",
          width,
          to - from,
          1,
          values,
          from * width,
          width,
          factors,
          from,
          1,
          1,
          sums,
          offset,
          1);
      return;
    }
    for (int column = 0; column < width; column++) {
      double sum = 0;
      for (int row = from; row < to; row++) {
        sum += factors[row] * values[row * width + column];
      }
      sums[offset + column] += sum;
    }
  }

  @Override
  public void addMoments(
      int from, int to, double[] weights, int[] slotOf, double[] first, double[] second) {
    int length = Math.min(width, slotOf.length);
    double[] sums = new double[length];
    double[] squares = new double[length];
    double[] x = new double[length];
    for (int row = from; row < to; row++) {
      // The compiler vectorises only loops whose arrays share an index.
      System.arraycopy(values, row * width, x, 0, length);
      double weight = weights[row];
      for (int column = 0; column < length; column++) {
        sums[column] += weight * x[column];
        squares[column] += weight * x[column] * x[column];
      }
    }
    for (int column = 0; column < length; column++) {
      if (slotOf[column] > 0) {
        first[slotOf[column]] += sums[column];
        second[slotOf[column]] += squares[column];
      }
    }
  }

  @Override
  public int gather(int row, int[] slotOf, int limit, int[] slots, double[] gathered) {
    int count = 1;
    for (int column = 0; column < Math.min(width, slotOf.length); column++) {
      int slot = slotOf[column];
      if (slot > 0 && slot < limit) {
        slots[count] = slot;
        gathered[count++] = values[row * width + column];
      }
    }
    return count;
  }

  @Override
  public void describe(int rows, double[] weights, ColumnMoments.Running moments) {
    for (int column = 0; column < width; column++) {
      moments.addColumn(column, values, width, rows, weights);
    }
  }

  @Override
  public Rows recode(Columns columns) {
    if (!columns.shifted()) {
      return this;
    }
    double[] shift = columns.shift();
    double[] moved = new double[values.length];
    for (int start = 0; start < values.length; start += width) {
      for (int column = 0; column < width; column++) {
        moved[start + column] = values[start + column] - shift[column];
      }
    }
    return new DenseRows(width, moved);
  }

  @Override
  public long valueCount() {
    return values.length;
  }

  @Override
  public long bytes() {
    return 8L * values.length;
  }

  @Override
  public Object[] toArrays() {
    return new Object[] {values};
  }
}
