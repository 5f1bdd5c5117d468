package prestoml.loss;

import prestoml.model.Link;
import prestoml.model.Reach;

/**
 * Takes some rows at one boundary from their linear predictor to log-odds, and their derivatives
 * back. Under the logit it does nothing.
 */
final class ChainRule {
  private final Link link;

  // By the row's place in its block.
  private double[] predictors = new double[0];
  private double[] logOdds = new double[0];
  private double[] slopes = new double[0];

  ChainRule(Link link) {
    this.link = link;
  }

  /** Replaces linear predictors by log-odds. */
  void forward(double[] values, int from, int to) {
    if (link.isLogOdds()) {
      return;
    }
    if (slopes.length < values.length) {
      predictors = new double[values.length];
      logOdds = new double[values.length];
      slopes = new double[values.length];
    }
    for (int row = from; row < to; row++) {
      predictors[row] = values[row];
      link.convert(values, slopes, row);
      logOdds[row] = values[row];
    }
  }

  /** Takes first derivatives back. */
  void back(double[] firsts, int from, int to) {
    if (link.isLogOdds()) {
      return;
    }
    for (int row = from; row < to; row++) {
      firsts[row] *= slopes[row];
    }
  }

  /** Takes back the second derivatives of factor * weight * softplus(sign * log-odds). */
  void backTwice(double[] seconds, double[] weights, double factor, double sign, int from, int to) {
    if (link.isLogOdds()) {
      return;
    }
    for (int row = from; row < to; row++) {
      double first = factor * weights[row] * sign * Reach.sigmoid(sign * logOdds[row]);
      seconds[row] = seconds[row] * slopes[row] * slopes[row] + first * bend(row);
    }
  }

  /**
   * Takes back the second derivatives of the term between this boundary and the one {@code below}.
   * The two have different slopes, so part of the term goes to each alone. Every link is
   * log-concave, so only rounding could leave either negative.
   */
  void backGap(
      ChainRule below,
      double[] upper,
      double[] lower,
      double[] gap,
      double[] weights,
      int from,
      int to) {
    if (link.isLogOdds()) {
      return;
    }
    for (int row = from; row < to; row++) {
      double width = logOdds[row] - below.logOdds[row];
      double push = width > 0 ? weights[row] * StageKernel.inverseExpm1(width) : 0;
      double apart = gap[row] * (slopes[row] - below.slopes[row]);
      upper[row] = Math.max(0, upper[row] + apart * slopes[row] - push * bend(row));
      lower[row] = Math.max(0, lower[row] - apart * below.slopes[row] + push * below.bend(row));
      gap[row] *= slopes[row] * below.slopes[row];
    }
  }

  private double bend(int row) {
    return link.bend(predictors[row], logOdds[row], slopes[row]);
  }
}
