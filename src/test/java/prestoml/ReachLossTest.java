package prestoml;

import static org.apache.spark.sql.functions.col;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.OptionalDouble;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.spark.ml.classification.LogisticRegression;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import prestoml.blocks.Observation;
import prestoml.fit.LossChoice;
import prestoml.fit.Search;
import prestoml.fit.Settings;
import prestoml.fit.path.PathEstimator;
import prestoml.model.Boundaries;
import prestoml.model.Link;
import prestoml.solver.CurvatureMode;
import prestoml.solver.PenaltySettings;
import prestoml.solver.PenaltyShape;
import prestoml.testing.Data;
import prestoml.testing.Naive;
import prestoml.testing.NaiveReach;
import prestoml.testing.Sparks;
import prestoml.util.Progress;

class ReachLossTest {
  private static final List<Observation> ROWS = Data.random(3, 600, 3, 4);

  @Test
  void unpenalisedItIsALogisticRegressionAtEachBoundary() {
    Dataset<Row> data = Data.frame(ROWS, 2);
    PrestoModel model =
        Sparks.distributed(
            () -> new PrestoClassifier().setLoss("reach").setRegParam(0).setTol(1e-8).fit(data));
    assertThat(model.summary().loss()).isEqualTo("reach");
    for (int k = 0; k < 3; k++) {
      LogisticRegressionModel expected =
          new LogisticRegression()
              .setTol(1e-12)
              .fit(data.withColumn("label", col("label").gt(k).cast("double")));
      assertThat(Data.coefficients(model)[k])
          .containsExactly(expected.coefficients().toArray(), within(1e-5));
      assertThat(model.interceptVector().apply(k)).isCloseTo(expected.intercept(), within(1e-5));
    }
  }

  /** The objective is convex, so a point that no nudge improves is its minimum. */
  @ParameterizedTest
  @ValueSource(ints = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11})
  void everyPenaltyIsMinimised(int seed) {
    SplittableRandom random = new SplittableRandom(seed);
    PenaltySettings penalty =
        new PenaltySettings(
            new double[] {0, 0.4, 1}[seed % 3],
            random.nextBoolean(),
            seed < 3 ? 0 : random.nextInt(3),
            seed < 6 ? 3 : random.nextInt(3),
            seed < 6 ? 0 : random.nextDouble(),
            seed % 4 == 1 ? new double[] {0, 0.5, 3} : new double[0],
            seed % 4 == 2 ? new int[] {1} : new int[0],
            PenaltyShape.ADJACENT,
            new int[0]);
    Boundaries model =
        PathEstimator.fit(
                Data.blocks(seed % 2 == 0 ? ROWS : ROWS.stream().map(Data::sparse).toList()),
                new Settings(
                    penalty,
                    OptionalDouble.of(0.01),
                    Search.DEFAULT,
                    seed < 9 ? CurvatureMode.AUTO : CurvatureMode.DIAGONAL,
                    2000,
                    1e-8,
                    false,
                    LossChoice.REACH,
                    Link.LOGIT),
                String::valueOf,
                Progress.SILENT)
            .model();
    List<Naive.Term> terms = Naive.terms(ROWS, 3, penalty, 0.01);
    ToDoubleFunction<double[]> objective =
        theta -> NaiveReach.loss(ROWS, theta) / ROWS.size() + Naive.penalty(terms, theta, 0);
    double[] theta = Naive.flat(model.intercepts(), model.dense());
    for (int slot = 0; slot < 4; slot++) {
      for (int from = 0; from < 3; from++) {
        for (double step : new double[] {-1e-4, 1e-4}) {
          double[] moved = theta;
          for (int to = from; to < 3; to++) {
            moved = Naive.nudged(moved, 4 * to + slot, step);
            assertThat(objective.applyAsDouble(moved))
                .isGreaterThan(objective.applyAsDouble(theta));
          }
        }
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"single", "ensemble"})
  void everyTuningTakesIt(String tuning) {
    Dataset<Row> data = Data.frame(ROWS, 1);
    PrestoModel model = new PrestoClassifier().setLoss("reach").setTuning(tuning).fit(data);
    assertThat(model.summary().loss()).isEqualTo("reach");
    assertThat(
            new FunnelEvaluator().setMetricName("relativeLogLoss").evaluate(model.transform(data)))
        .isLessThan(0.99);
    assertThat(
            new FunnelEvaluator()
                .setMetricName("predictedOverObserved")
                .evaluate(model.transform(data)))
        .isCloseTo(1, within(0.02));
    assertThat(new PrestoClassifier().setTuning(tuning).fit(data).summary().loss())
        .isEqualTo("stage");
  }

  /**
   * Price alone decides the last stage. Half the rows never stop in the middle, and of the others a
   * share do.
   */
  @ParameterizedTest
  @CsvSource({
    "1, 600, 0.15, single",
    "2, 600, 0.03, single",
    "3, 600, 0.004, single",
    "4, 3000, 0.4, single",
    "5, 1500, 0.15, ensemble"
  })
  void aThinMiddleStageSpoilsNeitherTheRatesNorTheEffects(
      int seed, int rows, double middle, String tuning) {
    Random random = new Random(seed);
    List<Observation> all =
        IntStream.range(0, rows)
            .mapToObj(
                i -> {
                  double price = random.nextGaussian();
                  int stage =
                      random.nextDouble() < Naive.sigmoid(-3 - price)
                          ? 2
                          : i % 2 == 0 && (i < 10 || random.nextDouble() < middle) ? 1 : 0;
                  return Data.dense(stage, 1, new double[] {price, i % 2});
                })
            .toList();
    Dataset<Row> data = Data.frame(all, 1);
    PrestoModel model = new PrestoClassifier().setTuning(tuning).fit(data);
    assertThat(Data.coefficients(model)[1][0]).isCloseTo(-1, within(0.5));
    for (int stage = 1; stage <= 2; stage++) {
      assertThat(
              new FunnelEvaluator()
                  .setStage(stage)
                  .setMetricName("predictedOverObserved")
                  .evaluate(model.transform(data)))
          .isCloseTo(1, within(0.05));
    }
  }

  @Test
  void standardErrorsAreRefused() {
    assertThatThrownBy(
            () ->
                new PrestoClassifier()
                    .setLoss("reach")
                    .setRegParam(0)
                    .setStandardErrors(true)
                    .transformSchema(Data.SCHEMA))
        .hasMessageContaining("needs loss=stage");
  }
}
