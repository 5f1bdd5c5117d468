package prestoml.feature;

/** How a term's features occur together, and so what a fit keeps of their covariances. */
public enum CovarianceForm {
  /** At most one is set, so their covariances follow from their means. */
  ONE_HOT,
  /** They are few, and every covariance is kept. */
  DENSE,
  /** They are many, or in unknown units, and only their variances are kept. */
  DIAGONAL,

  /**
   * One is set, and its coefficient is forecast after the fit. Nothing is kept of the rows, but
   * each coefficient's own variance is.
   */
  FORECAST;

  /** How many numbers hold the covariances of so many features, where they are kept. */
  public int length(int size) {
    return this == DENSE ? size * (size + 1) / 2 : size;
  }
}
