package prestoml.feature;

/** How a part's features occur together. */
public enum CovarianceForm {
  /** At most one is set, so their covariances follow from their means. */
  LEVELS,
  /** They are few, and every covariance is kept. */
  DENSE,
  /** They are many, and only their variances are kept. */
  APART
}
