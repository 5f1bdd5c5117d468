package prestoml.fit.path;

import java.util.Arrays;
import prestoml.fit.RowOdds;
import prestoml.loss.Coefficients;
import prestoml.model.Link;
import prestoml.model.Reach;
import prestoml.solver.Passes;

/**
 * Moves each boundary's intercept until its mean reach on the training rows is the observed one.
 */
final class InterceptCalibration {
  /**
   * The logit's slope changes at most e-fold over a step this long, so Newton's method cannot
   * diverge.
   */
  private static final double LONGEST_STEP = 1;

  private static final int MOST_PASSES = 50;

  private InterceptCalibration() {}

  /** {@code repaired} aims at the probabilities as they are after crossings are sorted. */
  static Coefficients calibrate(Coefficients model, boolean repaired, Passes passes, double tol) {
    double[] intercepts = model.intercepts().clone();
    Coefficients moved = model.with(intercepts);
    double[] steps = new double[intercepts.length];
    for (int pass = 0; pass < MOST_PASSES; pass++) {
      double[] sums = passes.sum(new Shortfall(moved, repaired));
      Arrays.setAll(steps, k -> step(sums[2 * k], sums[2 * k + 1]));
      Arrays.setAll(intercepts, k -> intercepts[k] + steps[k]);
      // What a Newton step leaves is at most about half its square.
      if (Arrays.stream(steps).allMatch(step -> step * step < tol)) {
        break;
      }
    }
    return moved;
  }

  private static double step(double shortfall, double slope) {
    return shortfall == 0 ? 0 : Math.max(-LONGEST_STEP, Math.min(LONGEST_STEP, shortfall / slope));
  }

  /** Observed less predicted reach at [2 * boundary], and how fast that falls at the next index. */
  private record Shortfall(Coefficients model, boolean repaired) implements RowOdds {
    @Override
    public int size() {
      return 2 * model.boundaries();
    }

    /** The slopes need the linear predictors themselves. */
    @Override
    public Link link() {
      return Link.LOGIT;
    }

    @Override
    public RowAdder rowAdder() {
      Link link = model.link();
      return (block, stage, row, predictors, sums) -> {
        if (repaired) {
          Reach.repair(predictors);
        }
        for (int k = 0; k < predictors.length; k++) {
          double sign = stage > k ? 1 : -1;
          double miss = Reach.sigmoid(-sign * link.logOdds(predictors[k]));
          sums[2 * k] += block.weight(row) * sign * miss;
          sums[2 * k + 1] += block.weight(row) * miss * (1 - miss) * link.slope(predictors[k]);
        }
      };
    }
  }
}
