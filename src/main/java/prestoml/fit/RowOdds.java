package prestoml.fit;

import java.util.function.BiConsumer;
import prestoml.blocks.Block;
import prestoml.blocks.BlockAggregator;
import prestoml.blocks.Workspace;
import prestoml.loss.Coefficients;
import prestoml.loss.Margins;
import prestoml.model.Link;

/** A sum over rows, each with one model's log-odds. */
public interface RowOdds extends BlockAggregator.Additive {
  Coefficients model();

  /** A fresh way of adding a row, for use by one thread. */
  RowAdder rowAdder();

  /** What makes log-odds of the linear predictors. */
  default Link link() {
    return model().link();
  }

  interface RowAdder {
    /** {@code logOdds} are not repaired, and may be overwritten. */
    void add(Block block, int stage, int row, double[] logOdds, double[] sums);
  }

  @Override
  default BiConsumer<Block, double[]> adder(Workspace shared) {
    RowAdder adder = rowAdder();
    Link link = link();
    Margins margins = new Margins(model());
    double[] own = new double[model().boundaries()];
    return (block, sums) -> {
      double[][] predictors = margins.of(block);
      for (int stage = 0; stage < block.stages(); stage++) {
        for (int row = block.from(stage); row < block.to(stage); row++) {
          for (int k = 0; k < own.length; k++) {
            own[k] = link.logOdds(predictors[k][row]);
          }
          adder.add(block, stage, row, own, sums);
        }
      }
    };
  }
}
