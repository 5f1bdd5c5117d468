package prestoml.tuning;

import java.util.Arrays;
import prestoml.blocks.Reduction;
import prestoml.likelihood.Coefficients;
import prestoml.scoring.Reach;
import prestoml.solver.Passes;

/**
 * Moves each boundary's intercept until its mean reach on the training rows is the observed one.
 */
final class Intercepts {
  /** The slope changes at most e-fold over a step this long, so Newton's method cannot diverge. */
  private static final double LONGEST_STEP = 1;

  private static final int MOST_PASSES = 50;

  private Intercepts() {}

  static Coefficients calibrate(Coefficients model, Passes passes, double tol) {
    double[] intercepts = model.intercepts().clone();
    Coefficients moved =
        new Coefficients(model.width(), intercepts, model.columns(), model.values());
    double[] steps = new double[intercepts.length];
    for (int pass = 0; pass < MOST_PASSES; pass++) {
      double[] sums = passes.sum(new Shortfall(moved));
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
  private record Shortfall(Coefficients model) implements Reduction {
    @Override
    public int size() {
      return 2 * model.boundaries();
    }

    @Override
    public Accumulator start() {
      double[][] coefficients = model.expand();
      return Reduction.summing(
          size(),
          (block, sums) -> {
            double[] margins = new double[block.size()];
            for (int k = 0; k < coefficients.length; k++) {
              block.rows().multiply(0, block.size(), coefficients[k], margins);
              for (int stage = 0; stage < block.stages(); stage++) {
                double sign = stage > k ? 1 : -1;
                for (int row = block.stageStarts()[stage];
                    row < block.stageStarts()[stage + 1];
                    row++) {
                  double miss = Reach.sigmoid(-sign * (model.intercepts()[k] + margins[row]));
                  sums[2 * k] += block.weight(row) * sign * miss;
                  sums[2 * k + 1] += block.weight(row) * miss * (1 - miss);
                }
              }
            }
          });
    }
  }
}
