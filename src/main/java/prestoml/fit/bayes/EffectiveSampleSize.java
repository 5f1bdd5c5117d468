package prestoml.fit.bayes;

import java.util.Arrays;
import java.util.stream.IntStream;
import prestoml.blocks.Census;
import prestoml.loss.ReachLoss;

/**
 * How many events the weights stand for. A prior is weighed against the loss, so a weight that is
 * not a count must not pass for one. Some rows are worth sum(w)^2 / sum(w^2) events, over the
 * weights w of their events.
 */
record EffectiveSampleSize(Census census, double[] eventWeights) {
  /** The events for each unit of weight in some stages. */
  double worth(int fromStage, int toStage) {
    double[] weights = census.stageWeights();
    return Arrays.stream(weights, fromStage, toStage).sum()
        / IntStream.range(fromStage, toStage)
            .mapToDouble(
                s -> eventWeights[s] > 0 ? eventWeights[s] * weights[s] : census.squares(s))
            .sum();
  }

  /** Scales each side of each boundary to its own worth. */
  ReachLoss reachLoss() {
    int stages = census.stages();
    return new ReachLoss(
        IntStream.range(1, stages).mapToDouble(k -> worth(k, stages)).toArray(),
        IntStream.range(1, stages).mapToDouble(k -> worth(0, k)).toArray());
  }

  /** The same where a side may have no rows. It then stands to the other side as it did earlier. */
  ReachLoss reachLoss(double[] earlierOffsets) {
    ReachLoss loss = reachLoss();
    for (int k = 0; k < earlierOffsets.length; k++) {
      if (Double.isNaN(loss.reached()[k])) {
        loss.reached()[k] = loss.stopped()[k] * Math.exp(earlierOffsets[k]);
      } else if (Double.isNaN(loss.stopped()[k])) {
        loss.stopped()[k] = loss.reached()[k] / Math.exp(earlierOffsets[k]);
      }
    }
    return loss;
  }

  /**
   * The reach loss counts an event at every boundary that it passes. So its slope in an effect that
   * all boundaries share varies this many times more than their {@code curvatures} say; see {@link
   * prestoml.model.SandwichCovariance}.
   */
  double overcounted(double[] curvatures) {
    double[] stopped = census.stageWeights();
    Arrays.parallelPrefix(stopped, Double::sum);
    double shared = 0;
    for (int later = 1; later < curvatures.length; later++) {
      for (int k = 0; k < later && stopped[later] > 0; k++) {
        shared += 2 * curvatures[later] * stopped[k] / stopped[later];
      }
    }
    return 1 + shared / Math.max(Double.MIN_NORMAL, Arrays.stream(curvatures).sum());
  }
}
