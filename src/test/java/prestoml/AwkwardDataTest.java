package prestoml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import prestoml.blocks.Observation;
import prestoml.testing.Data;
import prestoml.testing.Naive;
import prestoml.testing.Reference;

class AwkwardDataTest {
  private static final List<Observation> ROWS = Data.random(2, 800, 3, 3);

  private static void assertValid(Vector probabilities) {
    assertThat(Arrays.stream(probabilities.toArray()).min().orElseThrow())
        .isGreaterThanOrEqualTo(0);
    assertThat(Arrays.stream(probabilities.toArray()).sum()).isCloseTo(1, within(1e-12));
  }

  @Test
  void crossedRowsFarOutScoreValidlyAndKeepTuningFinite() {
    Random random = new Random(1);
    List<Observation> rows = new ArrayList<>();
    for (int i = 0; i < 3000; i++) {
      double x = random.nextDouble(-1, 1);
      double chance = random.nextDouble();
      rows.add(
          new Observation(
              chance < Naive.sigmoid(-2 + 1.5 * x) ? 2 : chance < Naive.sigmoid(0.2 * x) ? 1 : 0,
              1,
              i % 5,
              1,
              null,
              new double[] {x}));
    }
    PrestoModel model = new PrestoClassifier().setRegParam(0).fit(Data.frame(rows, 2));
    assertThat(model.differenceMatrix().apply(1, 0)).isGreaterThan(1);
    assertValid(model.predictProbability(Vectors.dense(50)));
    assertValid(model.predictProbability(Vectors.dense(-50)));
    assertThat(model.predictProbability(Vectors.dense(50)).apply(1)).isPositive();
    rows.add(new Observation(1, 1, 0, 1, null, new double[] {50}));
    for (String metric : List.of("logLoss", "brier", "rawBrier", "rareLogLoss")) {
      assertThat(
              Arrays.stream(
                  new PrestoClassifier()
                      .setFoldCol("fold")
                      .setRegParamMinRatio(0.001)
                      .setTuningMetric(metric)
                      .fit(Data.frame(rows, 2))
                      .summary()
                      .tuningScores()))
          .hasSize(20)
          .allMatch(Double::isFinite);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "2, 2, logLoss",
    "1, 2, logLoss",
    "1, 2, rareLogLoss",
    "2, 1, logLoss",
    "1, 1, logLoss"
  })
  void oneOrTwoPurchasesGiveAUsableModelAndAWarning(int purchases, int last, String metric) {
    List<Observation> base = Data.random(3, 1000, 3, 2);
    List<Observation> rows =
        IntStream.range(0, 1000)
            .mapToObj(
                i ->
                    Data.dense(
                        i < purchases ? last : last == 1 ? 0 : base.get(i).stage(),
                        1,
                        base.get(i).values()))
            .toList();
    PrestoModel model = new PrestoClassifier().setTuningMetric(metric).fit(Data.frame(rows, 2));
    assertThat(model.numClasses()).isEqualTo(last + 1);
    assertThat(model.summary().converged()).isTrue();
    assertThat(model.summary().warnings())
        .anyMatch(
            warning ->
                warning.contains("Stage " + last + " occurs in only " + purchases + " of 5 folds"));
    assertThat(
            rows.stream()
                .mapToDouble(row -> model.predictProbability(Data.vector(row)).apply(last))
                .sum())
        .isCloseTo(purchases, withinPercentage(10));
  }

  @ParameterizedTest
  @ValueSource(doubles = {-1, 0, 0.005})
  void constantAndRedundantColumnsFit(double regParam) {
    List<Observation> folded =
        IntStream.range(0, ROWS.size())
            .mapToObj(
                i -> new Observation(ROWS.get(i).stage(), 1, i % 5, 3, null, ROWS.get(i).values()))
            .toList();
    List<Observation> rows =
        Data.widened(
            folded,
            row -> {
              double[] x = row.values();
              return new double[] {
                0,
                7.3,
                x[0],
                x[1] < 0 ? 1 : 0,
                x[1] == 0 ? 1 : 0,
                x[1] > 0 ? 1 : 0,
                row.fold() == 0 ? x[2] * x[1] : 0
              };
            });
    PrestoClassifier classifier =
        regParam < 0
            ? new PrestoClassifier().setFoldCol("fold")
            : new PrestoClassifier().setRegParam(regParam);
    for (List<Observation> form : List.of(rows, rows.stream().map(Data::sparse).toList())) {
      PrestoModel model = classifier.fit(Data.frame(form, 2));
      assertThat(model.summary().converged()).isTrue();
      assertThat(model.summary().warnings()).noneMatch(warning -> warning.contains("converge"));
      assertThat(Arrays.copyOfRange(model.coefficientMatrix().toArray(), 6, 10)).containsOnly(0);
      assertThat(model.summary().objective())
          .isLessThanOrEqualTo(
              new PrestoClassifier()
                      .setRegParam(model.summary().regParam())
                      .fit(Data.frame(ROWS, 1))
                      .summary()
                      .objective()
                  + 1e-9);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"single", "ensemble"})
  void tuningDoesNotHideThatAnUnpenalisedFlagDiverges(String tuning) {
    Dataset<Row> data =
        Data.frame(
            Data.widened(
                ROWS, row -> new double[] {row.stage() == 2 && row.values()[0] > 0.8 ? 1 : 0}),
            2);
    PrestoModel model =
        new PrestoClassifier()
            .setTuning(tuning)
            .setNumRegParams(5)
            .setPenaltyFactors(new double[] {1, 1, 1, 0})
            .fit(data);
    assertThat(model.summary().converged()).isFalse();
  }

  @ParameterizedTest
  @ValueSource(strings = {"auto", "diagonal"})
  void aFlagThatSeparatesIsFiniteWithAPenaltyAndVisiblyDivergesWithout(String curvature) {
    for (double share : new double[] {-9, 0.8}) {
      Dataset<Row> data =
          Data.frame(
              Data.widened(
                  ROWS, row -> new double[] {row.stage() == 2 && row.values()[0] > share ? 1 : 0}),
              2);
      PrestoModel penalised =
          new PrestoClassifier().setCurvature(curvature).setRegParam(0.001).fit(data);
      assertThat(penalised.summary().converged()).isTrue();
      assertThat(penalised.coefficientMatrix().apply(1, 3)).isBetween(2.0, 30.0);
      PrestoModel free = new PrestoClassifier().setCurvature(curvature).setRegParam(0).fit(data);
      assertThat(free.summary().converged()).isFalse();
      assertThat(free.summary().warnings())
          .anyMatch(warning -> warning.contains("did not converge"));
      assertValid(free.predictProbability(Vectors.dense(0, 0, 0, 1)));
    }
  }

  @Test
  void runningOutOfIterationsIsVisible() {
    PrestoSummary summary =
        new PrestoClassifier().setRegParam(0.001).setMaxIter(1).fit(Data.frame(ROWS, 1)).summary();
    assertThat(summary.converged()).isFalse();
    assertThat(summary.totalIterations()).isEqualTo(1);
    assertThat(summary.warnings()).anyMatch(warning -> warning.contains("maxIter"));
  }

  @Test
  void theEndOfAFixedGridWarnsAndAnOpenGridGoesOn() {
    Dataset<Row> data = Data.frame(Reference.rows("simulated.csv.gz"), 1);
    PrestoSummary fixed = new PrestoClassifier().setRegParamMinRatio(0.5).fit(data).summary();
    assertThat(fixed.warnings()).anyMatch(warning -> warning.contains("smallest in the grid"));
    assertThat(new PrestoClassifier().fit(data).summary().regParams()).hasSizeLessThan(20);
    PrestoSummary ridge = new PrestoClassifier().setElasticNetParam(0).fit(data).summary();
    assertThat(ridge.regParams()).hasSizeGreaterThan(20);
    assertThat(ridge.regParam()).isGreaterThan(ridge.regParams()[ridge.regParams().length - 1]);
  }
}
