package prestoml.model;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import prestoml.util.Checks;

/**
 * How a model came about.
 *
 * @param stageWeights the training weight that stopped at each stage
 * @param deviations the standard deviation of each feature that the model stores
 * @param curve null unless the strength was tuned
 * @param standardErrors null unless they were asked for
 * @param loss the one that was minimised
 * @param learned null unless the scales were learned
 */
public record TrainingSummary(
    double regParam,
    int anchorBoundary,
    double[] objectiveHistory,
    int passes,
    boolean converged,
    double residual,
    double crossingShare,
    double[] stageWeights,
    double[] deviations,
    Curve curve,
    StandardErrors standardErrors,
    List<String> warnings,
    String loss,
    LearnedScales learned)
    implements Serializable {

  public TrainingSummary {

    Checks.require(
        objectiveHistory.length > 0
            && stageWeights != null
            && deviations != null
            && warnings != null,
        "the training summary is incomplete");
  }

  /** The same with more warnings in front. */
  public TrainingSummary withWarnings(List<String> more) {
    return with(more, stageWeights);
  }

  /** With more warnings in front, and other stage weights. */
  public TrainingSummary with(List<String> more, double[] weights) {
    return new TrainingSummary(
        regParam,
        anchorBoundary,
        objectiveHistory,
        passes,
        converged,
        residual,
        crossingShare,
        weights,
        deviations,
        curve,
        standardErrors,
        Stream.concat(more.stream(), warnings.stream()).toList(),
        loss,
        learned);
  }

  /** The held-out score and the model on all rows, at each strength tried. */
  public record Curve(String metric, double[] regParams, double[] scores, List<Boundaries> path)
      implements Serializable {
    public Curve {
      Checks.require(
          metric != null && scores.length == regParams.length && path.size() == scores.length,
          "the tuning curve is incomplete");
    }
  }

  /**
   * The prior's standard deviation of each group's first coefficients, then of its differences, as
   * [boundary][group].
   */
  public record LearnedScales(List<String> groups, double[][] scales) implements Serializable {
    public LearnedScales {
      groups = List.copyOf(groups);
      for (double[] line : scales) {
        Checks.require(line.length == groups.size(), "the learned scales are incomplete");
      }
    }
  }

  /** Standard errors, each in the shape of what it belongs to. */
  public record StandardErrors(Boundaries coefficients, Boundaries differences)
      implements Serializable {}

  /** For each boundary, the share of the weight that did not reach it. */
  public double[] stoppedShares() {
    double[] shares = stageWeights.clone();
    Arrays.parallelPrefix(shares, Double::sum);
    return Arrays.stream(shares, 0, shares.length - 1)
        .map(weight -> weight / shares[shares.length - 1])
        .toArray();
  }
}
