package prestoml.fit.bayes;

import java.io.Serializable;
import java.util.function.Function;
import prestoml.blocks.Block;
import prestoml.blocks.Workspace;
import prestoml.loss.Coefficients;
import prestoml.loss.Margins;
import prestoml.loss.ReachLoss;

/** The {@link Residual} of every row under one model. */
record Residuals(Coefficients model, ReachLoss loss) implements Serializable {
  /** Each row's weighted pull and its variance. */
  record OfBlock(double[] pulls, double[] variances) {}

  /** A way of finding them, which a task's aggregators share. */
  Function<Block, OfBlock> open(Workspace shared) {
    return shared.get(this, this::open);
  }

  private Function<Block, OfBlock> open() {
    Margins margins = new Margins(model);
    Residual residual = new Residual(loss);
    double[] chances = new double[model.boundaries()];
    return block -> {
      double[][] logOdds = margins.of(block);
      OfBlock own = new OfBlock(new double[block.size()], new double[block.size()]);
      for (int stage = 0; stage < block.stages(); stage++) {
        for (int row = block.from(stage); row < block.to(stage); row++) {
          for (int k = 0; k < chances.length; k++) {
            chances[k] = logOdds[k][row];
          }
          residual.toChances(chances);
          own.pulls[row] = block.weight(row) * residual.of(chances, stage, block.counted());
          own.variances[row] =
              block.weight(row) * residual.variance(chances, stage, block.counted());
        }
      }
      return own;
    };
  }
}
