package prestoml.fit.bayes;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import prestoml.blocks.Census;
import prestoml.util.Indices;

/**
 * How a fit with learned scales reads the weights.
 *
 * @param units for each stage, the weight of one event, or 0 where each row is one event
 * @param warning the warning, if they are read as counts but do not look like them
 */
public record EventWeights(double[] units, Optional<String> warning) {
  /** Counts are ruled out where they would have made this many repeats, and there is none. */
  private static final double REPEATS_EXPECTED = 10;

  /** Weights that are known to be counts of events, each of such a weight. */
  public static EventWeights known(double[] units) {
    return new EventWeights(units, Optional.empty());
  }

  /**
   * Judges weights by their looks: as the folds do, unless the next stage shows that stage 0's are
   * no counts.
   */
  public static EventWeights judged(Census census) {
    double[] units = census.eventWeights();
    double[] weights = census.stageWeights();
    IntToDoubleFunction perRow =
        stage ->
            units[stage] == 0 ? 1 : weights[stage] / units[stage] / (double) census.rows(stage);
    // If stage 0's rows were tallies of like events, the events that went on would be tallied too.
    double repeats =
        (double) census.rows(1) * weights[1] / weights[0] * (perRow.applyAsDouble(0) - 1);
    if (perRow.applyAsDouble(1) < 1 + 1e-9 && repeats > REPEATS_EXPECTED) {
      units[0] = 0;
    }
    // Tallies of a rare stage are far smaller than those of a common one. Weights that say how much
    // a row matters are not.
    int rarest = Indices.least(units.length, stage -> weights[stage]);
    double rare = perRow.applyAsDouble(rarest) - 1;
    double largest = IntStream.range(0, units.length).mapToDouble(perRow).max().orElseThrow() - 1;
    boolean doubtful =
        rare > 0.1
            && rare
                > largest * Math.sqrt(weights[rarest] / Arrays.stream(weights).max().orElseThrow());
    return new EventWeights(
        units,
        doubtful
            ? Optional.of(
                "The weights are whole numbers, so each was read as a count of independent events. If they are not counts, the model is overfitted and its probabilities are wrong: multiply them by 0.0123, and each row is one event.")
            : Optional.empty());
  }
}
