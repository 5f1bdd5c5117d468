package prestoml.blocks;

import dev.ludovic.netlib.blas.BLAS;
import dev.ludovic.netlib.blas.JavaBLAS;
import java.util.Arrays;

/** Rows stored one after another: {@code values[row * width + column]}. */
record DenseRows(int width, double[] values) implements Rows {
  // Uses the Vector API where the JVM has the module, and plain loops elsewhere.
  private static final BLAS KERNELS = JavaBLAS.getInstance();

  /** Rows shorter than this fill too few vectors for BLAS to beat a plain loop. */
  private static final int WIDE = 32;

  @Override
  public double dot(int row, double[] coefficients) {
    int length = Math.min(width, coefficients.length);
    if (length >= WIDE) {
      return KERNELS.ddot(length, values, row * width, 1, coefficients, 0, 1);
    }
    double sum = 0;
    for (int column = 0; column < length; column++) {
      sum += values[row * width + column] * coefficients[column];
    }
    return sum;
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
    for (int column = 0; column < Math.min(width, slotOf.length); column++) {
      int slot = slotOf[column];
      if (slot > 0) {
        double sum = 0;
        double squares = 0;
        for (int row = from, at = from * width + column; row < to; row++, at += width) {
          double weighted = weights[row] * values[at];
          sum += weighted;
          squares += weighted * values[at];
        }
        first[slot] += sum;
        second[slot] += squares;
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
