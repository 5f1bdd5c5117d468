package prestoml;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.StructType;
import org.junit.jupiter.api.Test;
import prestoml.metrics.PairedDifference;
import prestoml.metrics.Scores;
import prestoml.spark.sql.Schemas;
import prestoml.testing.Sparks;

class FunnelEvaluatorTest {
  private static final StructType SCHEMA =
      new StructType()
          .add("probability", SQLDataTypes.VectorType())
          .add("label", "int")
          .add("weight", "double");

  private static Dataset<Row> frame(List<Row> rows, int partitions) {
    return Sparks.session().createDataFrame(Sparks.context().parallelize(rows, partitions), SCHEMA);
  }

  private static Row row(double reachFirst, double reachLast, int label, double weight) {
    return RowFactory.create(
        Vectors.dense(1 - reachFirst, reachFirst - reachLast, reachLast), label, weight);
  }

  private static double metric(String name, Dataset<Row> data) {
    return new FunnelEvaluator().setWeightCol("weight").setMetricName(name).evaluate(data);
  }

  @Test
  void metricsMatchAWorkedExample() {
    Dataset<Row> data =
        frame(
            List.of(
                row(0.5, 0.1, 0, 4), row(0.5, 0.2, 1, 2), row(0.5, 0.2, 2, 1), row(0.9, 0.6, 2, 3)),
            2);
    assertThat(metric("logLoss", data))
        .isCloseTo(
            -(4 * Math.log(0.5) + 2 * Math.log(0.3) + Math.log(0.2) + 3 * Math.log(0.6)) / 10,
            within(1e-12));
    assertThat(metric("brier", data))
        .isCloseTo((4 * 0.42 + 2 * 0.78 + 0.98 + 3 * 0.26) / 10, within(1e-12));
    double last = -(4 * Math.log(0.9) + 2 * Math.log(0.8) + Math.log(0.2) + 3 * Math.log(0.6)) / 10;
    assertThat(metric("stageLogLoss", data)).isCloseTo(last, within(1e-12));
    assertThat(metric("relativeLogLoss", data))
        .isCloseTo(last / -(0.4 * Math.log(0.4) + 0.6 * Math.log(0.6)), within(1e-12));
    assertThat(metric("predictedOverObserved", data)).isCloseTo(2.8 / 4, within(1e-12));
    assertThat(metric("areaUnderROC", data)).isCloseTo((3 * 6 + 4 + 1) / 24.0, within(1e-12));
    assertThat(metric("areaUnderPR", data)).isCloseTo(0.75 + 0.25 * 4 / 6, within(1e-12));
    assertThat(metric("binnedError", data))
        .isCloseTo((4 * 0.01 + 3 * Math.pow(0.2 - 1.0 / 3, 2) + 3 * 0.16) / 10, within(1e-12));
    assertThat(
            new FunnelEvaluator()
                .setWeightCol("weight")
                .setStage(1)
                .setMetricName("predictedOverObserved")
                .evaluate(data))
        .isCloseTo(6.2 / 6, within(1e-12));
  }

  @Test
  void tiesOrderPartitionsAndTheFormOfWeightsDoNotMatter() {
    Random random = new Random(1);
    List<Row> weighted =
        Stream.generate(
                () ->
                    row(
                        0.9,
                        (1 + random.nextInt(7)) / 10.0,
                        random.nextInt(3),
                        new int[] {0, 1, 3}[random.nextInt(3)]))
            .limit(200)
            .toList();
    List<Row> copies =
        new ArrayList<>(
            weighted.stream()
                .flatMap(
                    row ->
                        Collections.nCopies(
                            (int) row.getDouble(2),
                            RowFactory.create(row.get(0), row.get(1), 1000.0))
                            .stream())
                .toList());
    Collections.shuffle(copies, random);
    for (String name : Scores.NAMES) {
      assertThat(metric(name, frame(copies, 5)))
          .as(name)
          .isCloseTo(metric(name, frame(weighted, 1)), within(1e-12));
    }
  }

  @Test
  void rankingOverManyRangesMatchesSparkAndThePapersDefinition() {
    Random random = new Random(2);
    List<Row> rows =
        random
            .doubles(500, 0, 0.8)
            .sorted()
            .mapToObj(p -> row(0.9, p, random.nextDouble() < p ? 2 : 0, 1))
            .toList();
    double binned = 0;
    for (int bin = 0; bin < 10; bin++) {
      List<Row> inside = rows.subList(50 * bin, 50 * bin + 50);
      double rate = inside.stream().mapToDouble(row -> row.getInt(1) / 2.0).average().orElseThrow();
      binned +=
          inside.stream()
                  .mapToDouble(row -> Math.pow(row.<Vector>getAs(0).apply(2) - rate, 2))
                  .sum()
              / 500;
    }
    Dataset<Row> data = frame(rows, 3);
    double roc =
        new org.apache.spark.ml.evaluation.BinaryClassificationEvaluator()
            .setNumBins(0)
            .evaluate(
                data.select(
                    Schemas.entry("probability", 2).as("rawPrediction"),
                    col("label").divide(2).as("label")));
    Sparks.session().conf().set("spark.sql.adaptive.enabled", false);
    try {
      assertThat(metric("areaUnderROC", data)).isCloseTo(roc, within(1e-12));
      assertThat(metric("binnedError", data)).isCloseTo(binned, within(1e-12));
    } finally {
      Sparks.session().conf().unset("spark.sql.adaptive.enabled");
    }
  }

  @Test
  void badRowsAreNamed() {
    assertThatThrownBy(() -> metric("logLoss", frame(List.of(row(0.5, 0.1, 3, 1)), 1)))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining("'label' holds 3");
    assertThatThrownBy(() -> metric("areaUnderROC", frame(List.of(row(0.5, 0.7, 0, 1)), 1)))
        .hasMessageContaining("not a probability");
    assertThatThrownBy(() -> metric("brier", frame(List.of(), 1))).hasMessageContaining("no rows");
  }

  @Test
  void pairedDifferencesHaveTheTextbookErrorAndRespectClusters() {
    Dataset<Row> rows =
        Sparks.session().range(4).selectExpr("id", "cast(id * id as double) as gap");
    PairedDifference single = PairedDifference.of(rows, col("gap"), lit(1.0), col("id"));
    assertThat(single.mean()).isEqualTo(3.5);
    assertThat(single.standardError()).isCloseTo(Math.sqrt(49.0 / 3 / 4), within(1e-12));
    assertThat(PairedDifference.of(rows.union(rows), col("gap"), lit(1.0), col("id")))
        .isEqualTo(single);
  }
}
