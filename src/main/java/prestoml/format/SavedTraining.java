package prestoml.format;

import java.util.List;
import java.util.Objects;
import prestoml.model.TrainingSummary;

/**
 * A {@link TrainingSummary}. Python reads these keys too.
 *
 * @param loss version 1 has none, and means stage
 */
public record SavedTraining(
    double regParam,
    int anchorBoundary,
    double[] objectiveHistory,
    int passes,
    boolean converged,
    double residual,
    double crossingShare,
    double[] stageWeights,
    double[] deviations,
    Tuning curve,
    Errors standardErrors,
    List<String> warnings,
    String loss,
    Learned learned) {

  record Tuning(String metric, double[] regParams, double[] scores, List<SavedBoundaries> path) {
    static Tuning of(TrainingSummary.Curve live) {
      return new Tuning(
          live.metric(),
          live.regParams(),
          live.scores(),
          Saved.each(live.path(), SavedBoundaries::of));
    }

    TrainingSummary.Curve toLive() {
      return new TrainingSummary.Curve(
          metric, regParams, scores, Saved.each(path, SavedBoundaries::toLive));
    }
  }

  record Errors(SavedBoundaries coefficients, SavedBoundaries differences) {
    static Errors of(TrainingSummary.StandardErrors live) {
      return new Errors(
          SavedBoundaries.of(live.coefficients()), SavedBoundaries.of(live.differences()));
    }

    TrainingSummary.StandardErrors toLive() {
      return new TrainingSummary.StandardErrors(coefficients.toLive(), differences.toLive());
    }
  }

  record Learned(List<String> groups, double[][] scales) {}

  public static SavedTraining of(TrainingSummary live) {
    return new SavedTraining(
        live.regParam(),
        live.anchorBoundary(),
        live.objectiveHistory(),
        live.passes(),
        live.converged(),
        live.residual(),
        live.crossingShare(),
        live.stageWeights(),
        live.deviations(),
        Saved.orNull(live.curve(), Tuning::of),
        Saved.orNull(live.standardErrors(), Errors::of),
        live.warnings(),
        live.loss(),
        Saved.orNull(live.learned(), own -> new Learned(own.groups(), own.scales())));
  }

  TrainingSummary toLive() {
    return new TrainingSummary(
        regParam,
        anchorBoundary,
        objectiveHistory,
        passes,
        converged,
        residual,
        crossingShare,
        stageWeights,
        deviations,
        Saved.orNull(curve, Tuning::toLive),
        Saved.orNull(standardErrors, Errors::toLive),
        warnings,
        Objects.requireNonNullElse(loss, "stage"),
        Saved.orNull(learned, own -> new TrainingSummary.LearnedScales(own.groups, own.scales)));
  }
}
