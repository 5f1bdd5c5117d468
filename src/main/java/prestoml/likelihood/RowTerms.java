package prestoml.likelihood;

import prestoml.blocks.Block;
import prestoml.blocks.Split;

/**
 * The loss of one stage's rows in a block, and its derivatives in their log-odds.
 *
 * <p>With u and l the log-odds of the boundaries above and below the stage, a row's loss is
 * softplus(-u) + softplus(l) - log(1 - exp(l - u)). Stage 0 has only the second term and the last
 * stage only the first. The terms never cancel, and each has its own second derivative.
 */
final class RowTerms {
  private final double[] intercepts;
  private final double[][] coefficients;
  private final Split split;

  /** Training weights. Like the arrays below, indexed by the row's place in its block. */
  private double[] weights = new double[0];

  /**
   * Weighted derivatives in u and in l: first derivatives, or second ones of the softplus terms.
   */
  double[] upper = new double[0];

  double[] lower = new double[0];

  /** The weighted second derivative of the last term in u - l. */
  double[] gap = new double[0];

  /** The training weight of the rows last loaded. */
  double weight;

  RowTerms(Coefficients model, Split split) {
    this.intercepts = model.intercepts();
    this.coefficients = model.expand();
    this.split = split;
  }

  /**
   * Leaves first derivatives in {@link #upper} and {@link #lower}, and returns the weighted loss.
   */
  double slopes(Block block, int stage, int from, int to) {
    load(block, stage, from, to);
    if (stage == 0) {
      return Softplus.slopes(lower, weights, from, to, 1);
    }
    if (stage == intercepts.length) {
      return Softplus.slopes(upper, weights, from, to, -1);
    }
    double loss = 0;
    for (int row = from; row < to; row++) {
      double width = upper[row] - lower[row];
      if (weights[row] == 0) {
        gap[row] = 0;
      } else if (width > 0) {
        double push = inverseExpm1(width);
        gap[row] = weights[row] * push;
        loss += weights[row] * Softplus.log1p(push);
      } else {
        return Double.POSITIVE_INFINITY;
      }
    }
    loss +=
        Softplus.slopes(upper, weights, from, to, -1)
            + Softplus.slopes(lower, weights, from, to, 1);
    for (int row = from; row < to; row++) {
      upper[row] -= gap[row];
      lower[row] += gap[row];
    }
    return loss;
  }

  /** Leaves second derivatives in {@link #upper}, {@link #lower} and {@link #gap}. */
  void curvatures(Block block, int stage, int from, int to) {
    load(block, stage, from, to);
    boolean hasUpper = stage > 0;
    boolean hasLower = stage < intercepts.length;
    for (int row = from; row < to; row++) {
      if (hasUpper && hasLower) {
        // A crossed row makes the loss infinite, so this result will not be used.
        double push = upper[row] > lower[row] ? inverseExpm1(upper[row] - lower[row]) : 0;
        gap[row] = weights[row] * push * (1 + push);
      }
      if (hasUpper) {
        upper[row] = weights[row] * variance(upper[row]);
      }
      if (hasLower) {
        lower[row] = weights[row] * variance(lower[row]);
      }
    }
  }

  private void load(Block block, int stage, int from, int to) {
    if (weights.length < to) {
      weights = new double[block.size()];
      upper = new double[block.size()];
      lower = new double[block.size()];
      gap = new double[block.size()];
    }
    double total = 0;
    for (int row = from; row < to; row++) {
      weights[row] = block.weight(row) - split.heldOut(block, stage, row);
      total += weights[row];
    }
    weight = total;
    if (stage > 0) {
      logOdds(block, from, to, stage - 1, upper);
    }
    if (stage < intercepts.length) {
      logOdds(block, from, to, stage, lower);
    }
  }

  private void logOdds(Block block, int from, int to, int boundary, double[] into) {
    block.rows().multiply(from, to, coefficients[boundary], into);
    double intercept = intercepts[boundary];
    for (int row = from; row < to; row++) {
      into[row] += intercept;
    }
  }

  /** sigmoid(x) * sigmoid(-x). */
  static double variance(double x) {
    double odds = Math.exp(-Math.abs(x));
    return odds / ((1 + odds) * (1 + odds));
  }

  /** 1 / (exp(x) - 1). Math.expm1 is slow, so it serves only where digits would cancel. */
  static double inverseExpm1(double x) {
    return 1 / (x > 0.125 ? Math.exp(x) - 1 : Math.expm1(x));
  }
}
