package prestoml.fit;

import prestoml.blocks.Block;
import prestoml.blocks.BlockAggregator;
import prestoml.loss.Coefficients;
import prestoml.loss.Margins;
import prestoml.model.Link;

/** A sum over rows, each with one model's log-odds. */
public interface RowOdds {
  /** {@code logOdds} are not repaired, and may be overwritten. */
  void add(Block block, int stage, int row, double[] logOdds, double[] sums);

  static BlockAggregator.Accumulator summing(Coefficients model, int size, RowOdds adder) {
    return summing(model, model.link(), size, adder);
  }

  /** The same with the linear predictors in place of the log-odds. */
  static BlockAggregator.Accumulator ofPredictors(Coefficients model, int size, RowOdds adder) {
    return summing(model, Link.LOGIT, size, adder);
  }

  private static BlockAggregator.Accumulator summing(
      Coefficients model, Link link, int size, RowOdds adder) {
    Margins margins = new Margins(model);
    double[] own = new double[model.boundaries()];
    return BlockAggregator.summing(
        size,
        (block, sums) -> {
          double[][] predictors = margins.of(block);
          for (int stage = 0; stage < block.stages(); stage++) {
            for (int row = block.from(stage); row < block.to(stage); row++) {
              for (int k = 0; k < own.length; k++) {
                own[k] = link.logOdds(predictors[k][row]);
              }
              adder.add(block, stage, row, own, sums);
            }
          }
        });
  }
}
