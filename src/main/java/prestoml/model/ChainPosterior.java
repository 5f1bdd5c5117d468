package prestoml.model;

/**
 * The Gaussian posterior of one column's coefficients across the boundaries, with all other columns
 * held still. They form a chain, so a sweep each way gives what inverting their block would. Reused
 * from column to column.
 */
public final class ChainPosterior {
  /** For each difference, the share of its prior variance that the data removes. */
  public final double[] informed;

  /** The variance of each coefficient. */
  public final double[] variance;

  /** The share of a change in the coefficient before that each one follows. */
  public final double[] follows;

  private final double[] loose;
  private final double[] later;

  public ChainPosterior(int boundaries) {
    informed = new double[boundaries];
    variance = new double[boundaries];
    follows = new double[boundaries];
    loose = new double[boundaries];
    later = new double[boundaries];
  }

  /**
   * {@code curvatures} has each boundary's, then each gap's; {@code prior} has the variance of the
   * first coefficient, then of each difference.
   */
  public void solve(double[] curvatures, double[] prior) {
    int last = prior.length - 1;
    for (int k = last; k >= 0; k--) {
      loose[k] = prior[k] / (1 + prior[k] * gap(curvatures, k));
      // What the boundaries from k on say about coefficient k.
      later[k] = curvatures[k] + (k == last ? 0 : later[k + 1] * follows[k + 1]);
      follows[k] = 1 / (1 + loose[k] * later[k]);
    }
    // The variance of the coefficient before k, given the boundaries up to it.
    double earlier = 0;
    for (int k = 0; k <= last; k++) {
      double information = prior[k] * (gap(curvatures, k) + later[k] / (1 + earlier * later[k]));
      informed[k] = information / (1 + information);
      double expected = earlier + loose[k];
      variance[k] = expected / (1 + expected * later[k]);
      earlier = expected / (1 + expected * curvatures[k]);
    }
  }

  /**
   * Of such a prior against all the coefficients being zero, where the loss has these downhill
   * {@code slopes} and no gaps. It is a Kalman filter along the boundaries.
   */
  public static double logBayesFactor(double[] curvatures, double[] slopes, double[] prior) {
    double mean = 0;
    double variance = 0;
    double sum = 0;
    double determinant = 1;
    for (int k = 0; k < prior.length; k++) {
      variance += prior[k];
      double left = slopes[k] - curvatures[k] * mean;
      double ratio = 1 + variance * curvatures[k];
      variance /= ratio;
      sum += mean * (slopes[k] + left) + left * left * variance;
      mean += variance * left;
      determinant *= ratio;
      if (determinant > 1e100) {
        sum -= Math.log(determinant);
        determinant = 1;
      }
    }
    return (sum - Math.log(determinant)) / 2;
  }

  /** Once solved, the covariance of one boundary's coefficient with each one's. */
  void covariances(int boundary, double[] into) {
    into[boundary] = variance[boundary];
    for (int k = boundary + 1; k < into.length; k++) {
      into[k] = into[k - 1] * follows[k];
    }
    double carried = 1;
    for (int k = boundary - 1; k >= 0; k--) {
      carried *= follows[k + 1];
      into[k] = variance[k] * carried;
    }
  }

  private static double gap(double[] curvatures, int boundary) {
    return boundary == 0 ? 0 : curvatures[curvatures.length / 2 + boundary];
  }
}
