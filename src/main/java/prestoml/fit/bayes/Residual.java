package prestoml.fit.bayes;

import java.io.Serializable;
import java.util.Arrays;
import prestoml.blocks.BoundaryRange;
import prestoml.loss.ReachLoss;
import prestoml.model.Reach;

/** One row's pull on an effect that all boundaries share, under the reach loss. */
record Residual(ReachLoss loss) implements Serializable {
  /** Turns a model's log-odds into the chances that the loss fits, in place. */
  void toChances(double[] logOdds) {
    Arrays.setAll(logOdds, k -> Reach.sigmoid(logOdds[k] + loss.offset(k)));
  }

  /** Observed less expected, summed over the boundaries that count, for a unit of weight. */
  double of(double[] chances, int stage, BoundaryRange counted) {
    double sum = 0;
    for (int k = counted.from(); k < counted.end(chances.length); k++) {
      sum += loss.factor(k, stage) * ((stage > k ? 1 : 0) - chances[k]);
    }
    return sum;
  }

  /**
   * Its variance for a unit of weight. Whoever reaches a boundary has reached those before it, so
   * they vary together.
   */
  double variance(double[] chances, int stage, BoundaryRange counted) {
    double sum = 0;
    for (int k = counted.from(); k < counted.end(chances.length); k++) {
      for (int j = counted.from(); j <= k; j++) {
        sum +=
            (j == k ? 1 : 2)
                * Math.sqrt(loss.factor(k, stage) * loss.factor(j, stage))
                * Math.min(chances[k], chances[j])
                * (1 - Math.max(chances[k], chances[j]));
      }
    }
    return sum;
  }
}
