package prestoml.solver;

/**
 * The penalty on one slot's coefficients across the boundaries, which is all that the solver knows
 * of its shape. Points and directions are [boundary][slot].
 */
interface Penalty {
  double value(double[][] point, int slot);

  /** The penalty on coefficients that count for so many times as much. */
  Penalty scaled(double factor);

  /**
   * The factor by which the penalty must grow to hold a slot at zero against {@code gradient}, one
   * value for each boundary. A direction without an L1 term counts as {@code ifFree}.
   */
  double pressure(double[] gradient, double ifFree);

  /** The proximal updates of one slot. They leave it where it is only if that is its minimum. */
  void update(CoordinateSweep sweep, double[][] point, int slot);

  /** The penalty between the kinks that are nearest to the point. */
  Facet facet(double[][] point, int slot);

  /**
   * If this is a Gaussian prior and nothing else, the precision of the first coefficient, at 0, or
   * of the difference before boundary k. Otherwise 0.
   */
  default double precision(int k) {
    return 0;
  }
}
