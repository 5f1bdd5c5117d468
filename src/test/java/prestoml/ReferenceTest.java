package prestoml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.google.gson.JsonObject;
import java.io.IOException;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.ml.param.Param;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import prestoml.blocks.Observation;
import prestoml.fit.Settings;
import prestoml.testing.Data;
import prestoml.testing.Naive;
import prestoml.testing.Reference;
import prestoml.testing.Sparks;
import prestoml.util.Json;

class ReferenceTest {
  static Stream<Arguments> fits() throws IOException {
    return Reference.cases("fits.json").stream()
        .map(fit -> Arguments.of(fit.get("data") + " " + fit.get("params"), fit));
  }

  static List<JsonObject> curves() throws IOException {
    return Reference.cases("tuning.json");
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("fits")
  @Tag("slow")
  void everyRouteAgreesAtTheDefaultTolerance(String name, JsonObject expected) {
    List<Observation> rows = Reference.rows(expected.get("data").getAsString());
    PrestoClassifier classifier =
        new PrestoClassifier().setWeightCol("weight").setMaxBlockSizeInMB(0.05);
    expected
        .getAsJsonObject("params")
        .entrySet()
        .forEach(
            entry -> {
              Param<Object> param = classifier.getParam(entry.getKey());
              classifier.set(param, param.jsonDecode(entry.getValue().toString()));
            });
    // Each two of storage, partitioning and curvature meet in all four ways.
    for (boolean sparse : List.of(false, true)) {
      for (int partitions : List.of(1, 7)) {
        Dataset<Row> frame =
            Data.frame(sparse ? rows.stream().map(Data::sparse).toList() : rows, partitions);
        String curvature = sparse == (partitions == 1) ? "diagonal" : "auto";
        classifier
            .setCurvature(curvature)
            .setMaxIter(curvature.equals("auto") ? Settings.DEFAULT_MAX_ITER : 5000);
        check(
            name + " sparse=" + sparse + " partitions=" + partitions + " " + curvature,
            Sparks.distributed(() -> classifier.fit(frame)),
            expected,
            rows);
      }
    }
    check(
        name + " on the driver",
        classifier.setCurvature("full").setMaxIter(5000).fit(Data.frame(rows, 2)),
        expected,
        rows);
  }

  private static void check(
      String route, PrestoModel model, JsonObject expected, List<Observation> rows) {
    double[] intercepts = Json.GSON.fromJson(expected.get("intercepts"), double[].class);
    double[][] coefficients = Json.GSON.fromJson(expected.get("coefficients"), double[][].class);
    double[] fittedIntercepts = model.interceptVector().toArray();
    double[][] fitted = Data.coefficients(model);
    double worst = 0;
    for (Observation row : rows) {
      for (int k = 0; k < intercepts.length; k++) {
        double wanted = intercepts[k] + Naive.dot(coefficients[k], row.values());
        worst =
            Math.max(
                worst,
                Math.abs(fittedIntercepts[k] + Naive.dot(fitted[k], row.values()) - wanted)
                    / Math.max(1, Math.abs(wanted)));
      }
    }
    assertThat(worst).as(route).isLessThan(1e-3);
    assertThat(model.summary().converged()).as(route).isTrue();
    assertThat(model.summary().objective())
        .as(route)
        .isCloseTo(expected.get("objective").getAsDouble(), withinPercentage(1e-4));
    assertThat(model.summary().crossingShare() * rows.size())
        .as(route)
        .isCloseTo(expected.get("crossingRows").getAsDouble(), within(1e-6));
  }

  @ParameterizedTest(name = "curve {index}")
  @MethodSource("curves")
  @Tag("slow")
  void tuningCurvesAgree(JsonObject expected) {
    List<Observation> rows = Reference.rows(expected.get("data").getAsString());
    Dataset<Row> dense = Data.frame(rows, 1);
    Dataset<Row> sparse = Data.frame(rows.stream().map(Data::sparse).toList(), 7);
    PrestoClassifier classifier =
        new PrestoClassifier()
            .setWeightCol("weight")
            .setFoldCol("fold")
            .setRegParamMinRatio(expected.get("regParamMinRatio").getAsDouble());
    for (String metric : List.of("logLoss", "brier", "rareLogLoss")) {
      classifier.setTuningMetric(metric);
      checkCurve(classifier.fit(dense), expected, metric);
      checkCurve(
          Sparks.distributed(() -> classifier.fit(metric.equals("brier") ? dense : sparse)),
          expected,
          metric);
    }
    checkCurve(
        Sparks.distributed(() -> classifier.setCurvature("diagonal").fit(sparse)),
        expected,
        "rareLogLoss");
    checkCurve(classifier.setCurvature("auto").setTol(1e-9).fit(dense), expected, "rareLogLoss");
    // No held-out row crosses here, so the repair changes nothing.
    checkCurve(classifier.setTuningMetric("rawBrier").fit(dense), expected, "brier");
  }

  private static void checkCurve(PrestoModel model, JsonObject expected, String metric) {
    double[] regParams = Json.GSON.fromJson(expected.get("regParams"), double[].class);
    double[] scores = Json.GSON.fromJson(expected.get(metric), double[].class);
    assertThat(model.summary().regParams()).hasSameSizeAs(regParams);
    for (int i = 0; i < scores.length; i++) {
      assertThat(model.summary().regParams()[i]).isCloseTo(regParams[i], withinPercentage(1e-7));
      assertThat(model.summary().tuningScores()[i])
          .as(metric + " " + i)
          .isCloseTo(scores[i], withinPercentage(1e-3));
    }
    int best =
        IntStream.range(0, scores.length)
            .boxed()
            .min(Comparator.comparingDouble(i -> scores[i]))
            .orElseThrow();
    assertThat(model.summary().regParam()).isCloseTo(regParams[best], withinPercentage(1e-7));
  }
}
