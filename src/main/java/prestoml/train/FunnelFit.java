package prestoml.train;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import prestoml.feature.FeatureMap;
import prestoml.feature.Term;
import prestoml.fit.bayes.ChangeEvidence;
import prestoml.fit.bayes.EmpiricalBayesEstimator;
import prestoml.fit.bayes.EmpiricalBayesFit;
import prestoml.fit.bayes.FitDiagnostics;
import prestoml.fit.bayes.LaplaceBuilder;
import prestoml.fit.bayes.MovingLevel;
import prestoml.model.Boundaries;
import prestoml.model.DayCount;
import prestoml.model.FunnelData;
import prestoml.model.HoldoutSummary;
import prestoml.model.LaplaceApproximation;
import prestoml.model.LaplaceSummary;
import prestoml.model.LevelScales;
import prestoml.model.SeenRows;
import prestoml.model.TrainingSummary;
import prestoml.parse.Cells;
import prestoml.report.TableSummary;
import prestoml.util.Text;

/** A fit whose blocks are still cached, on its way to becoming {@link FunnelData}. */
record FunnelFit(
    FeatureMap features, FitDiagnostics diagnostics, FitDiagnostics.Findings findings) {

  /** In standard errors. */
  private static final double MOST_PRESSURE = 4;

  /** Finishes a fit, and measures the result in one more pass. */
  static FunnelFit finish(EmpiricalBayesEstimator estimator, FeatureMap features) {
    FitDiagnostics diagnostics = new FitDiagnostics(estimator.problem(), estimator.finish());
    return new FunnelFit(features, diagnostics, diagnostics.measure(features));
  }

  EmpiricalBayesFit result() {
    return diagnostics.fit();
  }

  /** Two passes. {@code holdout} is null if there are no such figures. */
  FunnelData data(
      TableSummary table,
      TrainingSummary training,
      HoldoutSummary holdout,
      Optional<GrownModel> earlier) {
    Boundaries model = result().boundaries();
    List<List<DayCount>> days = result().level().map(MovingLevel.Fitted::counts).orElse(List.of());
    double[] means = means(model, days);
    LaplaceSummary laplace = LaplaceBuilder.summarise(diagnostics.problem(), result(), features);
    LaplaceApproximation posterior = LaplaceApproximation.of(laplace, model, features, training);
    return new FunnelData(
        table.stages(),
        features,
        model,
        training.withWarnings(contradictedLimits(posterior).toList()),
        table.uses(),
        means,
        earlier
            .map(grown -> grown.swings(posterior, model.expand(means)))
            .orElse(findings.swings()),
        findings.calibration(),
        diagnostics.levelVariances(),
        days,
        SeenRows.UNKNOWN,
        earlier.isEmpty() ? laplace.withGrowth(LevelScales.of(posterior).growth()) : laplace,
        new ChangeEvidence(posterior, training.stoppedShares()).changes(diagnostics),
        holdout);
  }

  /** Of the stored features. A day's is its share of all the days' rows, earlier ones too. */
  private double[] means(Boundaries model, List<List<DayCount>> days) {
    int start = features.time().map(features::start).orElse(0);
    int end = start + features.time().map(Term::size).orElse(0);
    double trials = days.stream().mapToDouble(day -> day.get(0).trials()).sum();
    IntToDoubleFunction share = t -> t < days.size() ? days.get(t).get(0).trials() / trials : 0;
    return Arrays.stream(model.features())
        .mapToDouble(
            j ->
                j >= start && j < end
                    ? share.applyAsDouble(j - start)
                    : diagnostics.problem().rows().stats().meanOf(j))
        .toArray();
  }

  private Stream<String> contradictedLimits(LaplaceApproximation posterior) {
    return IntStream.range(0, features.terms().size())
        .filter(term -> posterior.pressure(term) > MOST_PRESSURE)
        .mapToObj(
            term ->
                Text.format(
                    "The rows clearly go against the limit on the direction of %s, so its effect is flat. Check that the limit is the right way round.",
                    Cells.quote(features.terms().get(term).name())));
  }
}
