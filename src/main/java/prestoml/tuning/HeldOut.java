package prestoml.tuning;

import prestoml.likelihood.Coefficients;
import prestoml.likelihood.Reduction;
import prestoml.likelihood.Split;
import prestoml.scoring.Reach;

/** The weighted sum of each {@link Metric}, by ordinal, over one fold's rows; then their weight. */
record HeldOut(Coefficients model, Split split) implements Reduction {
  static final int WEIGHT = Metric.values().length;

  @Override
  public int size() {
    return WEIGHT + 1;
  }

  @Override
  public Accumulator start() {
    double[][] coefficients = model.expand();
    double[] logOdds = new double[model.boundaries()];
    return Reduction.summing(
        size(),
        (block, sums) -> {
          for (int stage = 0; stage < block.stages(); stage++) {
            for (int row = block.stageStarts()[stage];
                row < block.stageStarts()[stage + 1];
                row++) {
              double weight = split.heldOut(block, stage, row);
              if (weight > 0) {
                for (int k = 0; k < logOdds.length; k++) {
                  logOdds[k] = model.intercepts()[k] + block.rows().dot(row, coefficients[k]);
                }
                Reach.repair(logOdds);
                score(logOdds, stage, weight, sums);
              }
            }
          }
        });
  }

  @SuppressWarnings("EnumOrdinal") // The result never leaves this run, so the order cannot change.
  static int position(Metric metric) {
    return metric.ordinal();
  }

  private static void score(double[] logOdds, int stage, double weight, double[] sums) {
    double last = logOdds[logOdds.length - 1];
    sums[position(Metric.LOG_LOSS)] -= weight * Reach.logProbability(logOdds, stage);
    sums[position(Metric.BRIER)] += weight * Reach.brier(Reach.stageProbabilities(logOdds), stage);
    sums[position(Metric.RARE_LOG_LOSS)] +=
        weight * Reach.softplus(stage == logOdds.length ? -last : last);
    sums[WEIGHT] += weight;
  }
}
