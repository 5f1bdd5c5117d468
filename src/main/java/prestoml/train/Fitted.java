package prestoml.train;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import prestoml.feature.FeatureMap;
import prestoml.fit.bayes.ChangeEvidence;
import prestoml.fit.bayes.EmpiricalBayesEstimator;
import prestoml.fit.bayes.FitDiagnostics;
import prestoml.fit.bayes.HoldoutScores;
import prestoml.model.Boundaries;
import prestoml.model.Calibration;
import prestoml.model.FunnelData;
import prestoml.model.HoldoutSummary;
import prestoml.model.LaplaceApproximation;
import prestoml.model.LaplaceSummary;
import prestoml.model.LevelScales;
import prestoml.model.TrainingSummary;

/** A fit whose blocks are still cached, on its way to becoming {@link FunnelData}. */
record Fitted(
    FeatureMap layout, EmpiricalBayesEstimator learner, FitDiagnostics.Findings findings) {
  /** One pass. */
  static Fitted of(FeatureMap layout, EmpiricalBayesEstimator learner) {
    return new Fitted(
        layout, learner, learner.diagnostics().look(layout.termOf(), layout.terms().size()));
  }

  /** Two passes. {@code check} is null if there is none. */
  FunnelData data(
      List<String> stages,
      TrainingSummary training,
      Map<String, String> uses,
      HoldoutSummary check,
      Optional<FunnelData> earlier) {
    Boundaries model = learner.fit().model();
    double[] means =
        Arrays.stream(model.features()).mapToDouble(learner.diagnostics()::mean).toArray();
    List<Calibration> calibration = findings.rankings().stream().map(Calibration::of).toList();
    LaplaceSummary memory = learner.laplace(layout);
    FunnelData untested =
        new FunnelData(
            stages,
            layout,
            model,
            training,
            uses,
            means,
            findings.swings(),
            calibration,
            memory,
            null,
            check);
    LaplaceApproximation posterior = untested.posterior();

    return new FunnelData(
        stages,
        layout,
        model,
        training,
        uses,
        means,
        earlier.map(old -> swings(old, posterior, untested.allMeans())).orElse(findings.swings()),
        calibration,
        earlier.isEmpty() ? memory.withGrowth(LevelScales.of(posterior).growth()) : memory,
        new ChangeEvidence(posterior, untested.stoppedShares())
            .changes(layout.termOf(), layout.terms().size(), learner.diagnostics()),
        check);
  }

  /**
   * One day's rows may not vary as all rows do: they have one weekday. So each earlier swing moves
   * as the remembered one did.
   */
  private static double[][] swings(FunnelData old, LaplaceApproximation posterior, double[] means) {
    LaplaceApproximation earlier = old.posterior();
    double[] earlierMeans = old.allMeans();
    double[][] swings = new double[old.swings().length][old.boundaries().count()];
    IntStream.range(0, swings.length)
        .forEach(
            p ->
                Arrays.setAll(
                    swings[p],
                    k -> {
                      double before = earlier.swing(p, k, earlierMeans);
                      return posterior.swing(p, k, means)
                          * (before > 1e-9 ? old.swings()[p][k] / before : 1);
                    }));
    return swings;
  }

  static HoldoutSummary check(HoldoutScores unseen, String rows) {
    return new HoldoutSummary(
        rows,
        unseen.reached()[0] + unseen.stopped()[0],
        unseen.reached(),
        unseen.gains(),
        unseen.rankings().stream().map(Calibration::of).toList());
  }
}
