package prestoml;

import static org.apache.spark.sql.functions.col;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.google.gson.JsonObject;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.regression.GeneralizedLinearRegression;
import org.apache.spark.ml.regression.GeneralizedLinearRegressionModel;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import prestoml.blocks.Observation;
import prestoml.format.PortableModel;
import prestoml.scoring.Scorer;
import prestoml.testing.Data;
import prestoml.testing.Funnels;
import prestoml.testing.Reference;
import prestoml.testing.Sparks;
import prestoml.util.Json;

/** Links, offsets, penalty shapes and sign limits, through the Spark stages. */
class OrdinalModelsTest {
  @TempDir Path folder;

  static Stream<Named<JsonObject>> clm() throws IOException {
    return Reference.cases("clm.json").stream()
        .filter(own -> Reference.has(own.get("data").getAsString()))
        .map(
            own ->
                Named.of(own.get("data") + " " + own.get("link") + " " + own.get("offset"), own));
  }

  private static List<Observation> shifted(List<Observation> rows, double size) {
    return IntStream.range(0, rows.size())
        .mapToObj(i -> Data.shifted(rows.get(i), size * (1 + Math.sin(i))))
        .toList();
  }

  private static PrestoClassifier classifier() {
    return new PrestoClassifier().setWeightCol("weight").setOffsetCol("offset");
  }

  private static double[] proportional(Vector intercepts, Matrix coefficients) {
    return DoubleStream.concat(
            Arrays.stream(intercepts.toArray()),
            IntStream.range(0, coefficients.numCols()).mapToDouble(j -> coefficients.apply(0, j)))
        .toArray();
  }

  @ParameterizedTest
  @MethodSource("clm")
  void unpenalisedFitsMatchR(JsonObject expected) {
    String link = expected.get("link").getAsString();
    List<Observation> rows =
        shifted(
            Reference.rows(expected.get("data").getAsString()),
            expected.get("offset").getAsDouble());
    PrestoModel model =
        classifier()
            .setLink(link)
            .setRegParam(0)
            .setTieFrom(1)
            .setTol(1e-8)
            .setStandardErrors(true)
            .fit(Data.frameWithOffsets(rows, 2));
    assertThat(proportional(model.interceptVector(), model.coefficientMatrix()))
        .containsExactly(
            Json.GSON.fromJson(expected.get("estimates"), double[].class), within(1e-5));
    // The logit's errors come from the expected information, where clm takes the observed.
    if (!link.equals("logit")) {
      assertThat(
              proportional(
                  model.summary().interceptStandardErrors(),
                  model.summary().coefficientStandardErrors()))
          .containsExactly(
              Json.GSON.fromJson(expected.get("errors"), double[].class), within(1e-5));
    }
  }

  /**
   * With two stages both losses are the binomial's, and the reach loss is one for each boundary.
   */
  @ParameterizedTest
  @CsvSource({
    "logit, stage, 2",
    "probit, stage, 2",
    "cloglog, stage, 2",
    "logit, reach, 3",
    "probit, reach, 3",
    "cloglog, reach, 3"
  })
  void eachBoundaryMatchesSparksOwnRegression(String link, String loss, int stages) {
    Dataset<Row> rows = Data.frameWithOffsets(shifted(Data.random(2, 800, 3, stages), 1), 2);
    boolean errors = link.equals("logit") && stages == 2;
    PrestoModel model =
        classifier()
            .setLink(link)
            .setLoss(loss)
            .setRegParam(0)
            .setTol(1e-9)
            .setStandardErrors(errors)
            .fit(rows);
    GeneralizedLinearRegressionModel peer =
        new GeneralizedLinearRegression()
            .setFamily("binomial")
            .setLink(link)
            .setOffsetCol("offset")
            .setTol(1e-9)
            .fit(rows.withColumn("label", col("label").equalTo(stages - 1).cast("double")));
    assertThat(Data.coefficients(model)[stages - 2])
        .containsExactly(peer.coefficients().toArray(), within(1e-6));
    assertThat(Funnels.last(model, rows))
        .containsExactly(
            peer.transform(rows).select("prediction").collectAsList().stream()
                .mapToDouble(row -> row.getDouble(0))
                .toArray(),
            within(1e-6));
    if (errors) {
      assertThat(model.summary().interceptStandardErrors().apply(0))
          .isCloseTo(peer.summary().coefficientStandardErrors()[3], within(1e-6));
    }
  }

  @ParameterizedTest
  @CsvSource({
    "probit, group, single",
    "cloglog, semiParallel, single",
    "probit, adjacent, ensemble"
  })
  void aTunedModelIsTheSameDistributedAndSparseAndScoresTheSameEverywhere(
      String link, String shape, String tuning) throws IOException {
    Random random = new Random(3);
    List<Observation> rows =
        shifted(
            Data.random(5, 600, 3, 4).stream()
                .map(row -> Data.weighted(row, 0.5 + random.nextDouble()))
                .toList(),
            0.4);
    PrestoClassifier classifier =
        classifier()
            .setLink(link)
            .setPenaltyShape(shape)
            .setTuning(tuning)
            .setNumRegParams(3)
            .setRegParamMinRatio(0.05)
            .setNumFolds(2)
            .setTol(1e-7);
    if (shape.equals("adjacent")) {
      classifier.setFeatureSigns(1, -1, 0);
    }
    Dataset<Row> frame = Data.frameWithOffsets(rows, 1);
    PrestoModel model = classifier.fit(frame);
    List<Observation> sparse =
        rows.stream().map(row -> Data.shifted(Data.sparse(row), row.offset())).toList();
    assertThat(
            Data.parameters(
                Sparks.distributed(() -> classifier.fit(Data.frameWithOffsets(sparse, 2)))))
        .containsExactly(Data.parameters(model), within(1e-4));
    assertThat(model.coefficientMatrix().numNonzeros()).isPositive();

    model.save(folder.resolve("m").toString());
    double[] scores = Funnels.last(PrestoModel.load(folder.resolve("m").toString()), frame);
    assertThat(StatUtils.mean(scores))
        .isCloseTo(
            (double) rows.stream().filter(row -> row.stage() == 3).count() / rows.size(),
            withinPercentage(20));
    Scorer scorer = Scorer.fromJson(model.toJson());
    for (int i = 0; i < 20; i++) {
      Observation row = sparse.get(i);
      assertThat(
              new double[] {
                scorer.score(rows.get(i).values(), row.offset()).probabilities()[3],
                scorer.score(row.indices(), row.values(), row.offset()).probabilities()[3],
                model.predictProbability(Data.vector(row), row.offset()).apply(3)
              })
          .containsOnly(new double[] {scores[i]}, within(1e-12));
    }
  }

  @Test
  void heldOutScoresAreThoseOfTheLinkAndTheOffsets() {
    Dataset<Row> rows =
        Data.frameWithOffsets(shifted(Data.random(4, 400, 2, 3), 1), 1)
            .withColumn("fold", functions.monotonically_increasing_id().mod(2));
    PrestoClassifier classifier =
        classifier()
            .setLink("cloglog")
            .setLoss("stage")
            .setTieFrom(1)
            .setTol(1e-9)
            .setStandardization(false);
    PrestoSummary tuned =
        classifier
            .copy(ParamMap.empty())
            .setFoldCol("fold")
            .setNumFolds(2)
            .setNumRegParams(2)
            .setRegParamMinRatio(0.1)
            .fit(rows)
            .summary();
    double loss = 0;
    for (int fold = 0; fold < 2; fold++) {
      for (Row row :
          classifier
              .setRegParam(tuned.regParams()[1])
              .fit(rows.filter("fold != " + fold))
              .transform(rows.filter("fold = " + fold))
              .collectAsList()) {
        loss -= Math.log(row.<Vector>getAs("probability").apply((int) row.getDouble(1))) / 400;
      }
    }
    assertThat(tuned.tuningScores()[1]).isCloseTo(loss, within(1e-6));
  }

  @Test
  void oneOutlierDoesNotChooseThePenaltyUnderCloglog() {
    Random random = new Random(6);
    List<Observation> rows = new ArrayList<>(List.of(Data.dense(0, 1, new double[] {30, 0})));
    while (rows.size() < 10_000) {
      double[] x = {random.nextGaussian(), random.nextGaussian()};
      rows.add(
          Data.dense(
              random.nextDouble() < 1 - Math.exp(-Math.exp(-1.5 + 0.8 * x[0] - 0.3 * x[1])) ? 1 : 0,
              1,
              x));
    }
    assertThat(
            new PrestoClassifier()
                .setLink("cloglog")
                .fit(Data.frame(rows, 1))
                .coefficientMatrix()
                .apply(0, 1))
        .isCloseTo(-0.3, within(0.07));
  }

  @Test
  void aMissedRateIsBlamedOnTheOffsetWhereNoRowCrosses() {
    Dataset<Row> rows = Data.frameWithOffsets(shifted(Data.random(7, 2000, 1, 3), 2), 1);
    assertThat(
            classifier()
                .setLink("cloglog")
                .setTieFrom(1)
                .setRegParam(0)
                .fit(rows)
                .summary()
                .warnings())
        .singleElement()
        .asString()
        .contains("may not suit these rows")
        .doesNotContain("crossed");
  }

  @Test
  void aHigherPriceNeverPredictsMorePurchases() {
    // The price lowers the chance of a click, but seems to raise that of a purchase.
    double[][] counts = {{500, 450, 50}, {700, 200, 100}};
    Dataset<Row> rows =
        Data.frame(
            IntStream.range(0, 6)
                .mapToObj(
                    i -> Data.dense(i % 3, counts[i / 3][i % 3], new double[] {i < 3 ? 0 : 1}))
                .toList(),
            1);
    PrestoModel model =
        new PrestoClassifier()
            .setWeightCol("weight")
            .setRegParam(0)
            .setLoss("reach")
            .setTol(1e-9)
            .setFeatureSigns(-1)
            .fit(rows);
    assertThat(model.coefficientMatrix().apply(0, 0)).isCloseTo(Math.log(3.0 / 7), within(1e-7));
    assertThat(model.coefficientMatrix().apply(1, 0)).isZero();
    assertThat(model.predictProbability(Vectors.dense(new double[] {1})).apply(2))
        .isCloseTo(0.075, within(1e-8));
  }

  @Test
  void anOffsetIsNeverTakenForZeroUnasked() {
    Dataset<Row> rows = Data.frameWithOffsets(shifted(Data.random(5, 200, 1, 3), 1), 1);
    PrestoModel model = classifier().setRegParam(0.01).fit(rows);
    assertThatThrownBy(() -> model.transform(rows.drop("offset"))).hasMessageContaining("'offset'");
    assertThatThrownBy(() -> model.predictProbability(Vectors.zeros(1)))
        .hasMessageContaining("has an offset");
    assertThatThrownBy(() -> Scorer.fromJson(model.toJson()).score(new double[1]))
        .hasMessageContaining("has an offset");
    for (String bad : List.of("double(null)", "double('NaN')", "double('-Infinity')")) {
      Dataset<Row> spoilt = rows.withColumn("offset", functions.expr(bad));
      assertThatThrownBy(() -> classifier().fit(spoilt))
          .hasMessageContaining("an offset must be a finite number");
      assertThatThrownBy(() -> Funnels.last(model, spoilt))
          .hasStackTraceContaining("an offset must be a finite number");
    }
    double[] atZero = Funnels.last(model, rows.withColumn("offset", functions.lit(0)));
    assertThat(Funnels.last(model.setOffsetCol(""), rows.drop("offset"))).containsExactly(atZero);
    assertThat(
            classifier()
                .setRegParam(0.01)
                .fit(rows.withColumn("offset", col("offset").multiply(100)))
                .summary()
                .warnings())
        .anyMatch(warning -> warning.contains("give their logarithms"));
  }

  @Test
  void theJsonIsNewOnlyWhereAnOlderReleaseWouldScoreItWrongly() {
    Dataset<Row> rows = Data.frameWithOffsets(Data.random(5, 200, 1, 3), 1);
    assertThat(
            Stream.of(
                    new PrestoClassifier().setPenaltyShape("group"),
                    new PrestoClassifier().setLink("probit"),
                    classifier())
                .map(
                    own ->
                        PortableModel.fromJson(own.setRegParam(0.01).fit(rows).toJson())
                            .formatVersion()))
        .containsExactly(1, 4, 4);
  }

  @Test
  void whatDoesNotGoTogetherIsRefusedByNameWithoutData() {
    Map.of(
            "link", new PrestoClassifier().setTuning("learned").setLink("probit"),
            "penaltyShape", new PrestoClassifier().setTuning("learned").setPenaltyShape("group"),
            "featureSigns", new PrestoClassifier().setPenaltyShape("group").setFeatureSigns(1),
            "coefficientPenalty",
                new PrestoClassifier().setPenaltyShape("semiParallel").setCoefficientPenalty(1),
            "anchorBoundary",
                new PrestoClassifier().setPenaltyShape("semiParallel").setAnchorBoundary(2),
            "standardErrors",
                new PrestoClassifier().setRegParam(0).setStandardErrors(true).setFeatureSigns(-1))
        .forEach(
            (name, classifier) ->
                assertThatThrownBy(() -> classifier.transformSchema(Data.SCHEMA))
                    .hasMessageContaining(name));
  }
}
