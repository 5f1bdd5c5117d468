package prestoml;

import static org.apache.spark.sql.functions.lit;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.ml.attribute.AttributeGroup;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.functions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import prestoml.blocks.Observation;
import prestoml.testing.Data;

class BadInputTest {
  private static final List<Observation> ROWS = Data.random(1, 60, 2, 3);
  private static final Vector GOOD = Vectors.dense(1, 2);

  static Stream<Arguments> badRows() {
    return Stream.of(
        Arguments.of(GOOD, null, 1.0, "'label' holds null"),
        Arguments.of(GOOD, Double.NaN, 1.0, "'label' holds NaN"),
        Arguments.of(GOOD, 1.5, 1.0, "'label' holds 1.5"),
        Arguments.of(GOOD, -1.0, 1.0, "'label' holds -1.0"),
        Arguments.of(GOOD, 1e9, 1.0, "'label' holds 1.0E9"),
        Arguments.of(GOOD, 1.0, -2.0, "'weight' holds -2.0"),
        Arguments.of(GOOD, 1.0, Double.NaN, "'weight' holds NaN"),
        Arguments.of(GOOD, 1.0, null, "'weight' holds null"),
        Arguments.of(null, 1.0, 1.0, "'features' holds null"),
        Arguments.of(Vectors.dense(1, Double.NaN), 1.0, 1.0, "'features' holds NaN at index 1"),
        Arguments.of(
            Vectors.sparse(2, new int[] {1}, new double[] {Double.NEGATIVE_INFINITY}),
            1.0,
            1.0,
            "'features' holds -Infinity at index 1"),
        Arguments.of(
            Vectors.dense(1, 2, 3),
            1.0,
            1.0,
            "'features' holds vectors of length 2 and of length 3"));
  }

  private static void assertRefused(
      PrestoClassifier classifier, Dataset<Row> data, String message) {
    assertThatThrownBy(() -> classifier.fit(data))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining(message);
  }

  @ParameterizedTest
  @MethodSource("badRows")
  void aBadRowIsNamedByColumnAndValue(
      Vector features, Double label, Double weight, String message) {
    Dataset<Row> data =
        Data.frame(ROWS, 2)
            .union(Data.frameOfRows(List.of(RowFactory.create(features, label, weight, 0)), 1));
    assertRefused(new PrestoClassifier().setWeightCol("weight"), data, message);
    assertRefused(new PrestoClassifier().setWeightCol("weight"), data.coalesce(1), message);
  }

  @Test
  void scoringNamesABadVectorToo() {
    PrestoModel model = new PrestoClassifier().setRegParam(10).fit(Data.frame(ROWS, 1));
    Map<String, Optional<Vector>> cases =
        Map.of(
            "null",
            Optional.empty(),
            "NaN at index 1",
            Optional.of(Vectors.dense(1, Double.NaN)),
            "length 3",
            Optional.of(Vectors.dense(1, 2, 3)));
    cases.forEach(
        (message, vector) ->
            assertThatThrownBy(
                    () ->
                        model
                            .transform(
                                Data.frameOfRows(
                                    List.of(RowFactory.create(vector.orElse(null), 0.0, 1.0, 0)),
                                    1))
                            .collectAsList())
                .rootCause()
                .hasMessageContaining("'features'")
                .hasMessageContaining(message));
  }

  @Test
  void missingStagesAreNamed() {
    Dataset<Row> data = Data.frame(ROWS, 2);
    assertRefused(new PrestoClassifier(), data.limit(0), "no rows");
    assertRefused(new PrestoClassifier(), data.filter("label = 0"), "only one stage, stage 0");
    assertRefused(new PrestoClassifier(), data.filter("label = 2"), "only one stage, stage 2");
    assertRefused(
        new PrestoClassifier(),
        data.withColumn("label", functions.expr("if(label = 2, 3, label)")),
        "no row at stage 2");
  }

  @Test
  void schemaAndParamFaultsAreFoundBeforeAnyJob() {
    Dataset<Row> explosive =
        Data.frame(ROWS, 1).filter(functions.raise_error(lit("a job ran")).isNull());
    assertRefused(new PrestoClassifier().setFeaturesCol("x"), explosive, "no column 'x'");
    assertRefused(
        new PrestoClassifier().setFeaturesCol("label"),
        explosive,
        "must hold org.apache.spark.ml.linalg vectors");
    assertRefused(new PrestoClassifier().setLabelCol("features"), explosive, "must be numeric");
    assertRefused(
        new PrestoClassifier().setPredictionCol("weight"), explosive, "'weight' already exists");
    assertRefused(
        new PrestoClassifier().setStandardErrors(true), explosive, "only for an unpenalised fit");
    assertRefused(
        new PrestoClassifier().setTuning("ensemble").setRegParam(1),
        explosive,
        "chooses regParam itself");
    assertRefused(
        new PrestoClassifier(),
        explosive.withMetadata("features", new AttributeGroup("features", 1 << 23).toMetadata()),
        "Hash the features");
    for (double bad : new double[] {-1, Double.NaN, Double.POSITIVE_INFINITY}) {
      assertThatThrownBy(() -> new PrestoClassifier().setRegParam(bad))
          .hasMessageContaining("regParam");
    }
  }

  @Test
  void paramsThatDoNotFitTheDataAreRefused() {
    Dataset<Row> data = Data.frame(ROWS, 1);
    assertRefused(new PrestoClassifier().setAnchorBoundary(3), data, "boundaries run from 1 to 2");
    assertRefused(new PrestoClassifier().setTieFrom(3), data, "boundaries run from 1 to 2");
    assertRefused(new PrestoClassifier().setPenaltyFactors(1), data, "there are 2 features");
    assertRefused(new PrestoClassifier().setProportionalFeatures(2), data, "index 2");
    assertRefused(new PrestoClassifier().setFoldCol("fold"), data, "'fold' holds -1.0");
    assertRefused(new PrestoClassifier().setFoldCol("label"), data, "No row has fold 3");
    List<Observation> huge =
        IntStream.range(0, 20)
            .mapToObj(
                stage ->
                    new Observation(stage, 1, -1, 1 << 22, new int[] {stage}, new double[] {1}))
            .toList();
    assertRefused(new PrestoClassifier(), Data.frame(huge, 1), "or merge stages");
  }
}
