package prestoml.util;

import java.util.stream.IntStream;
import org.apache.commons.math3.linear.CholeskyDecomposition;
import org.apache.commons.math3.linear.RealMatrix;

/**
 * Algebra on arrays, and on the driver's small symmetric matrices. docs/reference/performance.md
 * says why it is not Breeze's.
 */
public final class Matrices {
  private Matrices() {}

  /** Factors the matrix with a ridge, which outweighs its rounding however many rows it sums. */
  public static CholeskyDecomposition factor(RealMatrix matrix, double ridge) {
    RealMatrix sum = matrix.add(matrix.transpose()).scalarMultiply(0.5);
    double added = ridge + 1e-9 * Math.abs(sum.getTrace());
    IntStream.range(0, sum.getRowDimension()).forEach(i -> sum.addToEntry(i, i, added));
    return new CholeskyDecomposition(sum);
  }

  public static RealMatrix inverse(RealMatrix matrix, double ridge) {
    return factor(matrix, ridge).getSolver().getInverse();
  }

  /**
   * Of a Gaussian prior with this variance on each coefficient, against all being zero, from a
   * loss's quadratic there.
   */
  public static double logBayesFactor(
      RealMatrix information, RealMatrix gradient, double variance) {
    CholeskyDecomposition posterior = factor(information, 1 / variance);
    RealMatrix root = posterior.getL();
    return gradient.transpose().multiply(posterior.getSolver().solve(gradient)).getEntry(0, 0) / 2
        - IntStream.range(0, root.getRowDimension())
            .mapToDouble(i -> Math.log(root.getEntry(i, i) * Math.sqrt(variance)))
            .sum();
  }

  /** Adds the second array to the first, and returns that. */
  public static double[] addTo(double[] into, double[] other) {
    for (int i = 0; i < into.length; i++) {
      into[i] += other[i];
    }
    return into;
  }

  public static double sum(double[] values, int from, int to) {
    double sum = 0;
    for (int i = from; i < to; i++) {
      sum += values[i];
    }
    return sum;
  }

  public static boolean hasNonzero(double[][] lines, int column) {
    for (double[] line : lines) {
      if (line[column] != 0) {
        return true;
      }
    }
    return false;
  }
}
