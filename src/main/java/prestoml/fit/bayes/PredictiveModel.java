package prestoml.fit.bayes;

import java.io.Serializable;
import prestoml.blocks.Block;
import prestoml.blocks.ColumnStats;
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
    return new Averager(variances == null ? null : new Margins(variances));
  }

  static final class Averager {
    private final Margins margins;
    private Block loaded;
    private double[][] variances;

    private Averager(Margins margins) {
      this.margins = margins;
    }

    /** Averages and repairs, in place. */
    @SuppressWarnings("ReferenceEquality")
    void average(Block block, int row, double[] logOdds) {
      if (margins != null && block != loaded) {
        variances = margins.withoutOffsets(block);
        loaded = block;
      }
      for (int k = 0; margins != null && k < logOdds.length; k++) {
        logOdds[k] = LogisticNormal.meanLogOdds(logOdds[k], variances[k][row]);
      }
      Reach.repair(logOdds);
    }
  }
}
