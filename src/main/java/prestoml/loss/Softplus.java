package prestoml.loss;

import prestoml.model.Reach;

/** The logistic loss of many rows. */
final class Softplus {
  /** Far below where a product of factors of at most 2 would overflow. */
  private static final double LARGEST_PRODUCT = 1e30;

  private Softplus() {}

  /**
   * Sums the weighted softplus(sign * x) over some rows, and replaces each x by its derivative.
   * Rows of the usual weight share one logarithm, of the product of their 1 + odds. That is kept
   * less 1, so small odds lose no digits.
   */
  static double slopes(double[] logOdds, double[] weights, int from, int to, double sign) {
    double usual = 0;
    for (int row = from; row < to && usual == 0; row++) {
      usual = weights[row];
    }
    double loss = 0;
    double excess = 0;
    for (int row = from; row < to; row++) {
      double weight = weights[row];
      if (weight == 0) {
        logOdds[row] = 0;
        continue;
      }
      double x = sign * logOdds[row];
      double odds = Math.exp(-Math.abs(x));
      if (weight == usual && excess < LARGEST_PRODUCT) {
        excess += odds * (1 + excess);
      } else if (weight == usual) {
        loss += usual * Math.log(excess);
        excess = odds;
      } else {
        loss += weight * Reach.log1p(odds);
      }
      loss += x > 0 ? weight * x : 0;
      logOdds[row] = sign * weight * (x > 0 ? 1 : odds) / (1 + odds);
    }
    return loss + usual * Reach.log1p(excess);
  }
}
