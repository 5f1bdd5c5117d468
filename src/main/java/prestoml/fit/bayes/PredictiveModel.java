package prestoml.fit.bayes;

import java.io.Serializable;
import java.util.function.Function;
import prestoml.blocks.Block;
import prestoml.blocks.ColumnStats;
import prestoml.blocks.Workspace;
import prestoml.fit.UserUnits;
import prestoml.loss.Coefficients;
import prestoml.loss.Margins;
import prestoml.model.LogisticNormal;
import prestoml.model.Predictor;
import prestoml.model.Reach;

/**
 * A {@link Predictor} in the units of the prepared blocks.
 *
 * @param variances null if there are none
 */
public record PredictiveModel(Coefficients coefficients, Coefficients variances)
    implements Serializable {
  static PredictiveModel of(Predictor predictor, ColumnStats stats) {
    return new PredictiveModel(
        UserUnits.toBlocks(predictor.boundaries(), stats),
        predictor.variances().map(own -> UserUnits.toBlocks(own, stats)).orElse(null));
  }

  PredictiveModel with(Coefficients others) {
    return new PredictiveModel(others, variances);
  }

  /** A fresh way to turn a row's log-odds into those of its mean chances, for use by one thread. */
  Averager averager() {
    if (variances == null) {
      return (block, row, logOdds) -> Reach.repair(logOdds);
    }
    Function<Block, double[][]> ofBlock =
        Workspace.memoized(new Margins(variances)::withoutOffsets);
    return (block, row, logOdds) -> {
      double[][] own = ofBlock.apply(block);
      for (int k = 0; k < logOdds.length; k++) {
        logOdds[k] = LogisticNormal.meanLogOdds(logOdds[k], own[k][row]);
      }
      Reach.repair(logOdds);
    };
  }

  interface Averager {
    /** Averages and repairs, in place. */
    void average(Block block, int row, double[] logOdds);
  }
}
