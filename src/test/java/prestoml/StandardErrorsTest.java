package prestoml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.List;
import java.util.OptionalDouble;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.apache.commons.math3.stat.StatUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import prestoml.blocks.Observation;
import prestoml.fit.Fit;
import prestoml.fit.LossChoice;
import prestoml.fit.Search;
import prestoml.fit.Settings;
import prestoml.fit.path.PathEstimator;
import prestoml.model.Boundaries;
import prestoml.model.Link;
import prestoml.simulation.PaperDesign;
import prestoml.solver.CurvatureMode;
import prestoml.solver.PenaltySettings;
import prestoml.testing.Data;
import prestoml.testing.Naive;
import prestoml.testing.Sparks;
import prestoml.util.Progress;

class StandardErrorsTest {
  private static PrestoSummary fit(List<Observation> rows) {
    return new PrestoClassifier()
        .setWeightCol("weight")
        .setRegParam(0)
        .setTol(1e-9)
        .setStandardErrors(true)
        .fit(Data.frame(rows, 2))
        .summary();
  }

  @Test
  void aSaturatedModelHasTheErrorsOfLogOddsRatios() {
    double[][] counts = {{700, 200, 100}, {300, 150, 50}};
    List<Observation> rows =
        IntStream.range(0, 6)
            .mapToObj(i -> Data.dense(i % 3, counts[i / 3][i % 3], new double[] {i < 3 ? 0 : 1}))
            .toList();
    PrestoSummary summary = Sparks.distributed(() -> fit(rows));
    assertThat(summary.interceptStandardErrors().toArray())
        .containsExactly(
            new double[] {Math.sqrt(1 / 700.0 + 1 / 300.0), Math.sqrt(1 / 900.0 + 1 / 100.0)},
            within(1e-8));
    double first = 1 / 700.0 + 1 / 300.0 + 1 / 300.0 + 1 / 200.0;
    double second = 1 / 900.0 + 1 / 100.0 + 1 / 450.0 + 1 / 50.0;
    assertThat(summary.coefficientStandardErrors().toArray())
        .containsExactly(new double[] {Math.sqrt(first), Math.sqrt(second)}, within(1e-8));
    // In one group of n, the two cumulative log-odds have covariance 1 / (n P(>= 1) P(< 2)).
    double covariance = 1 / (1000 * 0.3 * 0.9) + 1 / (500 * 0.4 * 0.9);
    assertThat(summary.differenceStandardErrors().apply(1, 0))
        .isCloseTo(Math.sqrt(first + second - 2 * covariance), within(1e-8));
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1})
  void errorsMatchTheSpreadOverSimulatedDraws(int lastFree) {
    Settings settings =
        new Settings(
            PenaltySettings.standard(1).tiedAfter(lastFree),
            OptionalDouble.of(0),
            Search.DEFAULT,
            CurvatureMode.AUTO,
            100,
            1e-6,
            true,
            LossChoice.STAGE,
            Link.LOGIT);
    List<Fit> fits =
        LongStream.range(0, 400)
            .mapToObj(
                seed ->
                    new PaperDesign(
                        new double[] {0, -2}, new double[][] {{0.6, -0.3}, {0.6, -0.3}}, seed))
            .map(
                design ->
                    LongStream.range(0, 1000)
                        .mapToObj(design::sample)
                        .map(
                            row ->
                                Data.dense(
                                    row.stage(),
                                    1,
                                    new double[] {100 + row.features()[0], row.features()[1]}))
                        .toList())
            .map(
                rows ->
                    PathEstimator.fit(
                        Data.blocks(rows), settings, String::valueOf, Progress.SILENT))
            .toList();
    for (int i = 0; i < 6; i++) {
      int parameter = i;
      ToDoubleFunction<Boundaries> pick =
          model -> Naive.flat(model.intercepts(), model.dense())[parameter];
      double spread =
          Math.sqrt(StatUtils.variance(fits.stream().map(Fit::model).mapToDouble(pick).toArray()));
      assertThat(
              StatUtils.mean(
                  fits.stream()
                      .map(fit -> fit.training().standardErrors().coefficients())
                      .mapToDouble(pick)
                      .toArray()))
          .isCloseTo(spread, withinPercentage(11));
    }
  }

  @Test
  void errorsThatDoNotExistAreRefusedWithTheReason() {
    List<Observation> rows = Data.random(1, 2000, 1, 2);
    assertThatThrownBy(fit(Data.widened(rows, Observation::values))::coefficientStandardErrors)
        .hasMessageContaining("'feature_0', 'feature_1' are collinear");
    List<Observation> sum =
        Data.widened(
            Data.random(2, 2000, 3, 3), row -> new double[] {row.values()[0] - row.values()[2]});
    assertThat(
            new PrestoClassifier()
                .setRegParam(0)
                .setTieFrom(1)
                .setStandardErrors(true)
                .fit(Data.frame(sum, 2))
                .summary()
                .warnings())
        .anyMatch(
            warning -> warning.contains("features 'feature_0', 'feature_2', 'feature_3' are"));
    assertThatThrownBy(
            fit(Data.widened(rows, row -> new double[] {row.stage()}))::coefficientStandardErrors)
        .hasMessageContaining("did not converge");
    assertThatThrownBy(
            new PrestoClassifier().setRegParam(0.1).fit(Data.frame(rows, 1)).summary()
                ::interceptStandardErrors)
        .hasMessageContaining("regParam 0");
  }
}
