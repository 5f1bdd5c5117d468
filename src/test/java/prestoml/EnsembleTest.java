package prestoml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.apache.spark.ml.linalg.DenseVector;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import prestoml.blocks.Observation;
import prestoml.experiments.SimulatedStudy;
import prestoml.simulation.PaperDesign;
import prestoml.testing.Data;
import prestoml.testing.Naive;
import prestoml.testing.Sparks;

class EnsembleTest {
  private static PrestoClassifier ensemble() {
    return new PrestoClassifier().setTuning("ensemble").setWeightCol("weight");
  }

  /** Four features, of which the first has 1 at the first boundary and {@code last} at the next. */
  private static Dataset<Row> funnel(long seed, double last) {
    Random random = new Random(seed);
    return Data.frame(
        Stream.generate(
                () -> {
                  double[] x = random.doubles(4, -1, 1).toArray();
                  double chance = random.nextDouble();
                  int stage =
                      chance < Naive.sigmoid(-2.5 + last * x[0])
                          ? 2
                          : chance < Naive.sigmoid(x[0]) ? 1 : 0;
                  return Data.dense(stage, 1, x);
                })
            .limit(4000)
            .toList(),
        2);
  }

  @Test
  @Tag("slow")
  void itBeatsThePapersProtocolOnAverage() {
    double[] errors = new double[2];
    for (long seed = 0; seed < 12; seed++) {
      List<PaperDesign.Sample> samples = SimulatedStudy.SETTINGS.get(7).draw(seed, 0);
      Dataset<Row> data =
          Data.frame(
              samples.stream()
                  .map(sample -> Data.dense(sample.stage(), 1, sample.features()))
                  .toList(),
              1);
      List<PrestoModel> models =
          List.of(
              new PrestoClassifier().setTuning("ensemble").fit(data),
              new PrestoClassifier()
                  .setTuningMetric("rawBrier")
                  .setRegParamMinRatio(0.01)
                  .fit(data));
      Arrays.setAll(
          errors,
          m ->
              errors[m]
                  + SimulatedStudy.error(
                      x -> models.get(m).predictProbability(new DenseVector(x)).apply(3), samples));
    }
    assertThat(errors[0]).isLessThan(errors[1]);
  }

  @ParameterizedTest
  @CsvSource({"2, logLoss", "3, rareLogLoss", "4, brier"})
  void itPredictsAsManyEventsAtEachBoundaryAsItWasShown(int stages, String metric) {
    List<Observation> rows = Data.random(stages, 400, 5, stages);
    PrestoModel model = ensemble().setTuningMetric(metric).fit(Data.frame(rows, 1));
    assertThat(model.summary().tuningMetric()).isEqualTo(metric);
    for (int k = 0; k < stages - 1; k++) {
      double[] coefficients = Data.coefficients(model)[k];
      double predicted = 0;
      double observed = 0;
      for (Observation row : rows) {
        double logOdds = model.interceptVector().apply(k) + Naive.dot(coefficients, row.values());
        predicted += row.weight() * Naive.sigmoid(logOdds);
        observed += row.stage() > k ? row.weight() : 0;
      }
      assertThat(predicted).isCloseTo(observed, withinPercentage(0.01));
    }
  }

  @Test
  void itStaysNearProportionalOddsUntilTheRowsRejectIt() {
    double[] spurious = new double[2];
    for (long seed = 0; seed < 5; seed++) {
      Dataset<Row> data = funnel(seed, 1);
      List<PrestoModel> models =
          List.of(ensemble().fit(data), new PrestoClassifier().setElasticNetParam(0).fit(data));
      for (int j = 0; j < 4; j++) {
        for (int m = 0; m < 2; m++) {
          spurious[m] += Math.abs(models.get(m).differenceMatrix().apply(1, j));
        }
      }
    }
    assertThat(spurious[0]).isLessThan(spurious[1] / 2);
    assertThat(ensemble().fit(funnel(0, 0)).differenceMatrix().apply(1, 0))
        .isCloseTo(-1, within(0.3));
  }

  @Test
  void itWarnsWhenTheGridCutsAnyOfItsPathsShort() {
    assertThat(ensemble().setRegParamMinRatio(0.01).fit(funnel(0, 0)).summary().warnings())
        .anyMatch(warning -> warning.contains("smallest in the grid on one of"));
  }

  @Test
  void sparseRowsOnExecutorsGiveTheSameModel() {
    List<Observation> rows = Data.random(7, 300, 3, 3);
    PrestoClassifier classifier = ensemble().setAnchorBoundary(2).setNumRegParams(6).setTol(1e-6);
    Dataset<Row> sparse = Data.frame(rows.stream().map(Data::sparse).toList(), 3);
    assertThat(Data.parameters(Sparks.distributed(() -> classifier.fit(sparse))))
        .containsExactly(Data.parameters(classifier.fit(Data.frame(rows, 1))), within(1e-4));
  }
}
