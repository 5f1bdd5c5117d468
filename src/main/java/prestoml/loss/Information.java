package prestoml.loss;

import prestoml.blocks.BlockAggregator;
import prestoml.blocks.Workspace;

/**
 * The expected Fisher information at one model under the logit: the Hessian averaged over the stage
 * that each row could have had. It is laid out by {@code shape}, and holds only if no row crosses.
 */
public record Information(Coefficients model, GramShape shape) implements BlockAggregator {
  @Override
  public int size() {
    return shape.size();
  }

  @Override
  public Accumulator start(Workspace shared) {
    double[][] coefficients = model.expand();
    Grams grams = new Grams(shape);
    int boundaries = model.boundaries();
    return Accumulator.of(
        block -> {
          double[][] weights = new double[shape.terms()][block.size()];
          double[] logOdds = new double[boundaries];
          for (int row = 0; row < block.size(); row++) {
            block.rows().dots(row, coefficients, logOdds);
            for (int k = 0; k < boundaries; k++) {
              logOdds[k] += model.intercepts()[k] + block.offset(row);
            }
            expect(logOdds, block.weight(row), weights, row);
          }
          for (int term = 0; term < shape.terms(); term++) {
            grams.add(term, block.rows(), 0, block.size(), weights[term], 1);
          }
        },
        grams::result);
  }

  /** Adds each stage's second derivatives, weighted by its probability. */
  private static void expect(double[] logOdds, double weight, double[][] into, int row) {
    int boundaries = logOdds.length;
    for (int stage = 0; stage <= boundaries; stage++) {
      double upper = stage == 0 ? Double.POSITIVE_INFINITY : logOdds[stage - 1];
      double lower = stage == boundaries ? Double.NEGATIVE_INFINITY : logOdds[stage];
      if (!(upper > lower)) {
        continue;
      }
      double push = StageKernel.inverseExpm1(upper - lower);
      double mass = weight / ((1 + Math.exp(-upper)) * (1 + Math.exp(lower)) * (1 + push));
      if (stage > 0) {
        into[stage - 1][row] += mass * StageKernel.variance(upper);
      }
      if (stage < boundaries) {
        into[stage][row] += mass * StageKernel.variance(lower);
      }
      if (stage > 0 && stage < boundaries) {
        into[boundaries + stage - 1][row] = mass * push * (1 + push);
      }
    }
  }
}
