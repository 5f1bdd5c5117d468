package prestoml.solver;

import java.util.Arrays;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.EigenDecomposition;
import org.apache.commons.math3.linear.RealMatrix;

/**
 * The principal axes of a small Hessian.
 *
 * @param directions orthonormal, as [axis][coordinate]
 * @param bends the curvature along each, which is positive
 */
record Axes(double[][] directions, double[] bends) {
  /** Rounding can leave a flat direction with a curvature of either sign. */
  private static final double FLATTEST = 1e-14;

  static Axes of(double[][] hessian) {
    RealMatrix matrix = new Array2DRowRealMatrix(hessian, false);
    double scale = matrix.getNorm() + Double.MIN_NORMAL;
    EigenDecomposition eigen = new EigenDecomposition(matrix.scalarMultiply(1 / scale));
    double[] bends = eigen.getRealEigenvalues();
    Arrays.setAll(bends, axis -> scale * Math.max(FLATTEST, bends[axis]));
    return new Axes(eigen.getVT().getData(), bends);
  }

  /** A vector's extent along each axis. */
  double[] onto(double[] vector) {
    double[] extents = new double[vector.length];
    for (int axis = 0; axis < extents.length; axis++) {
      for (int i = 0; i < vector.length; i++) {
        extents[axis] += directions[axis][i] * vector[i];
      }
    }
    return extents;
  }

  /** The inverse of {@link #onto}. */
  double[] back(double[] extents) {
    double[] vector = new double[extents.length];
    for (int axis = 0; axis < extents.length; axis++) {
      for (int i = 0; i < vector.length; i++) {
        vector[i] += directions[axis][i] * extents[axis];
      }
    }
    return vector;
  }
}
