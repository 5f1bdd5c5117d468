package prestoml.loss;

import prestoml.blocks.Block;
import prestoml.blocks.Split;
import prestoml.model.Reach;

/**
 * The loss of one stage's rows in a block, and its derivatives in their linear predictors.
 *
 * <p>With u and l the log-odds of the boundaries above and below the stage, a row's loss is
 * softplus(-u) + softplus(l) - log(1 - exp(l - u)). Stage 0 has only the second term and the last
 * stage only the first. The terms never cancel, and each has its own second derivative.
 */
final class StageKernel {
  private final double[] intercepts;
  private final double[][] coefficients;
  private final Split split;
  private final ChainRule above;
  private final ChainRule below;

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

  StageKernel(Coefficients model, Split split) {
    this.intercepts = model.intercepts();
    this.coefficients = model.expand();
    this.split = split;
    above = new ChainRule(model.link());
    below = new ChainRule(model.link());
  }

  /**
   * Leaves first derivatives in {@link #upper} and {@link #lower}, and returns the weighted loss.
   */
  double slopes(Block block, int stage, int from, int to) {
    load(block, stage, from, to);
    double loss = slopesInLogOdds(stage, from, to);
    if (stage > 0) {
      above.back(upper, from, to);
    }
    if (stage < intercepts.length) {
      below.back(lower, from, to);
    }
    return loss;
  }

  private double slopesInLogOdds(int stage, int from, int to) {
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
        loss += weights[row] * Reach.log1p(push);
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
    if (hasUpper) {
      above.backTwice(upper, weights, 1, -1, from, to);
    }
    if (hasLower) {
      below.backTwice(lower, weights, 1, 1, from, to);
    }
    if (hasUpper && hasLower) {
      above.backGap(below, upper, lower, gap, weights, from, to);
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
      weights[row] = split.trained(block, stage, row);
      total += weights[row];
    }
    weight = total;
    if (stage > 0) {
      predict(block, from, to, stage - 1, upper);
      above.forward(upper, from, to);
    }
    if (stage < intercepts.length) {
      predict(block, from, to, stage, lower);
      below.forward(lower, from, to);
    }
  }

  private void predict(Block block, int from, int to, int boundary, double[] into) {
    block.rows().multiply(from, to, coefficients[boundary], into);
    block.addOffsets(intercepts[boundary], from, to, into);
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
