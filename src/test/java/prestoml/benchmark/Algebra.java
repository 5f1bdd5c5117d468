package prestoml.benchmark;

import breeze.linalg.DenseMatrix;
import breeze.linalg.DenseMatrix$mcD$sp;
import breeze.linalg.operators.HasOps$;
import java.util.Arrays;
import java.util.Locale;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.CholeskyDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;

/** The driver's dense algebra in Breeze and in commons-math. */
final class Algebra {
  private Algebra() {}

  /** The first line includes loading each library, which a command pays for in full. */
  static void compare() {
    for (int[] work : new int[][] {{33, 1}, {33, 500}, {100, 50}, {500, 2}, {2000, 1}}) {
      int order = work[0];
      double[][] matrix = new double[order][order];
      IntStream.range(0, order)
          .forEach(
              i -> Arrays.setAll(matrix[i], j -> 1.0 / (1 + Math.abs(i - j)) + (i == j ? 1 : 0)));
      double commons =
          seconds(
              work[1],
              () ->
                  new CholeskyDecomposition(new Array2DRowRealMatrix(matrix))
                      .getSolver()
                      .getInverse());
      double breeze =
          seconds(
              work[1],
              () ->
                  HasOps$.MODULE$
                      .impl_OpSolveMatrixBy_DMD_DMD_eq_DMD()
                      .apply(
                          dense(matrix),
                          dense(MatrixUtils.createRealIdentityMatrix(order).getData())));
      System.out.printf(
          Locale.ROOT,
          "%d inverses of order %d: commons-math %.2f s, Breeze %.2f s, ratio %.1f%n",
          work[1],
          order,
          commons,
          breeze,
          breeze / commons);
    }
  }

  private static DenseMatrix<Object> dense(double[][] matrix) {
    return new DenseMatrix$mcD$sp(
        matrix.length,
        matrix.length,
        Arrays.stream(matrix).flatMapToDouble(Arrays::stream).toArray());
  }

  private static double seconds(int times, Runnable work) {
    long start = System.nanoTime();
    IntStream.range(0, times).forEach(unused -> work.run());
    return (double) (System.nanoTime() - start) / 1e9;
  }
}
