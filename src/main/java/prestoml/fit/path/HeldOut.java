package prestoml.fit.path;

import java.util.List;
import java.util.function.BiConsumer;
import prestoml.blocks.Block;
import prestoml.blocks.BlockAggregator;
import prestoml.blocks.Split;
import prestoml.fit.Metric;
import prestoml.loss.Coefficients;
import prestoml.model.Reach;

/** The weighted sum of each of some metrics over one fold's rows; then their weight. */
record HeldOut(Coefficients model, Split split, List<Metric> metrics)
    implements BlockAggregator.Additive {
  /**
   * Under a steeper link than the logit, one outlying row's loss could outweigh all the others' and
   * so choose the penalty. It counts for at most this, the loss of a chance of 1e-13.
   */
  private static final double WORST_ROW = 30;

  @Override
  public int size() {
    return metrics.size() + 1;
  }

  @Override
  public BiConsumer<Block, double[]> adder() {
    double[][] coefficients = model.expand();
    double[] raw = new double[model.boundaries()];
    double[] repaired = new double[raw.length];
    double worst = model.link().isLogOdds() ? Double.POSITIVE_INFINITY : WORST_ROW;
    return (block, sums) -> {
      for (int stage = 0; stage < block.stages(); stage++) {
        for (int row = block.from(stage); row < block.to(stage); row++) {
          double weight = split.heldOut(block, stage, row);
          if (weight > 0) {
            block.rows().dots(row, coefficients, raw);
            for (int k = 0; k < raw.length; k++) {
              raw[k] = model.link().logOdds(raw[k] + model.intercepts()[k] + block.offset(row));
              repaired[k] = raw[k];
            }
            Reach.repair(repaired);
            for (int m = 0; m < metrics.size(); m++) {
              sums[m] += weight * Math.min(worst, metrics.get(m).loss(raw, repaired, stage));
            }
            sums[metrics.size()] += weight;
          }
        }
      }
    };
  }
}
