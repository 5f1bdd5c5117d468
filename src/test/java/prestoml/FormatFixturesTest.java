package prestoml;

import static org.apache.spark.sql.functions.col;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.Transformer;
import org.apache.spark.ml.feature.FeatureHasher;
import org.apache.spark.ml.feature.VectorAssembler;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import prestoml.model.FunnelData;
import prestoml.scoring.Scorer;
import prestoml.testing.ArrivalLog;
import prestoml.testing.Damage;
import prestoml.testing.Funnels;
import prestoml.testing.Sparks;

/** Models that earlier releases saved. The fixtures never change; a new format adds a folder. */
class FormatFixturesTest {
  static final Path VERSION_1 =
      Path.of("src", "test", "resources", "formats", "1").toAbsolutePath();
  static final Path VERSION_2 = VERSION_1.resolveSibling("2");

  @BeforeAll
  static void startSpark() {
    Sparks.session();
  }

  @Test
  void versionOneOpensWholeAndScoresAsItDid() throws IOException {
    PipelineModel pipeline =
        PipelineModel.read().session(Sparks.session()).load(VERSION_1.resolve("model").toString());
    Scorer scorer = Scorer.load(VERSION_1.resolve("model.json"));
    List<Row> rows =
        pipeline
            .transform(
                Sparks.session()
                    .read()
                    .option("header", true)
                    .csv(VERSION_1.resolve("scored.csv").toString()))
            .collectAsList();
    assertThat(rows).hasSize(20);
    for (Row row : rows) {
      double[] expected =
          scorer.stages().stream()
              .mapToDouble(stage -> Double.parseDouble(row.getAs("p_" + stage)))
              .toArray();
      Map<String, Object> record = new HashMap<>();
      Arrays.stream(row.schema().fieldNames()).forEach(name -> record.put(name, row.getAs(name)));
      assertThat(row.<Vector>getAs("probability").toArray())
          .containsExactly(expected, within(1e-12));
      assertThat(scorer.score(record).probabilities()).containsExactly(expected, within(1e-12));
      assertThat(scorer.score(row.<Vector>getAs("prestoml_features").toArray()).probabilities())
          .containsExactly(expected, within(1e-12));
    }
    PrestoModel model = (PrestoModel) pipeline.stages()[pipeline.stages().length - 1];
    assertThat(model.summary().loss()).isEqualTo("stage");
    assertThat(model.featureNames()).containsExactlyElementsOf(scorer.features());
    assertThat(model.summary().regParams()).hasSize(4).contains(model.summary().regParam());
    assertThat(model.summary().pathCoefficients(3).numNonzeros()).isPositive();
  }

  /** The vector columns that the funnel model of version 2 was fitted on. */
  static Dataset<Row> withVectors(Dataset<Row> rows) {
    Dataset<Row> typed = rows.withColumn("age", col("age").cast("double"));
    return new FeatureHasher()
        .setInputCols(new String[] {"city"})
        .setNumFeatures(128)
        .setOutputCol("buckets")
        .transform(
            new VectorAssembler()
                .setInputCols(new String[] {"age"})
                .setOutputCol("x")
                .transform(typed));
  }

  @Test
  void versionTwoOpensWholeAndScoresAsItDid() throws IOException {
    Dataset<Row> rows =
        Sparks.session()
            .read()
            .option("header", true)
            .csv(VERSION_2.resolve("scored.csv").toString());
    FunnelModel funnel = FunnelModel.load(VERSION_2.resolve("funnel").toString());
    Scorer scorer = Scorer.load(VERSION_2.resolve("funnel.json"));
    assertThat(funnel.transform(withVectors(rows)).collectAsList())
        .hasSize(20)
        .allSatisfy(
            row -> {
              double expected = Double.parseDouble(row.getAs("funnel_buy"));
              assertThat(row.<Vector>getAs("probability").apply(2))
                  .isCloseTo(expected, within(1e-12));
              assertThat(scorer.score(Funnels.record(row)).probabilities()[2])
                  .isCloseTo(expected, within(1e-12));
            });
    assertThat(scorer.features())
        .contains("price=(missing)", "x[age] (hat 31)", "city=(other)", "buckets[127]")
        .anyMatch(name -> name.contains(" x "));
    assertThat(funnel.summary().toString())
        .contains("The columns that matter", "; converged", "Warning: ");
    assertThat(funnel.summary().learnedScales().numCols())
        .isEqualTo(funnel.summary().groupNames().length);
    assertThat(funnel.toHtml("a")).contains("city=city 0");

    PipelineModel linear = PipelineModel.load(VERSION_2.resolve("linear").toString());
    assertThat(linear.transform(rows).collectAsList())
        .hasSize(20)
        .allSatisfy(
            row ->
                assertThat(row.<Vector>getAs("probability").apply(2))
                    .isCloseTo(Double.parseDouble(row.getAs("linear_buy")), within(1e-12)));
    PrestoSummary summary = ((PrestoModel) linear.stages()[2]).summary();
    assertThat(summary.loss()).isEqualTo("reach");
    assertThat(summary.groupNames()).contains("price", "city=*");
  }

  @ParameterizedTest
  @ValueSource(strings = {"funnel", "linear"})
  void versionFourOpensWholeAndScoresAsItDid(String name) throws IOException {
    opensAndScores("4", name);
  }

  @ParameterizedTest
  @ValueSource(strings = {"funnel", "linear"})
  void versionThreeOpensWholeAndScoresAsItDid(String name) throws IOException {
    assertThat(opensAndScores("3", name).features()).contains("region=NA", "city=oslo");
    Path journeys = VERSION_1.resolveSibling("3").resolve(name).resolve("journeys");
    assertThat(JourneyAssembler.load(journeys.toString()).getWindows()).containsExactly("1d");
  }

  @Test
  void versionFiveOpensWholeAndScoresAsItDid() throws IOException {
    assertThat(opensAndScores("5", "funnel").features())
        .contains("time (date)=2025-01-21", "price (ramp 1)", "promo");
    FunnelData data =
        FunnelModel.load(VERSION_1.resolveSibling("5").resolve("funnel").toString()).fitted();
    assertThat(data.seen().fingerprints()).hasSize(2);
    assertThat(data.seen().constants()).containsEntry("promo", "0");
    assertThat(data.days()).hasSize(20);
  }

  @Test
  void version5OpensWithEveryKindOfColumnAndALimit() throws IOException {
    assertThat(opensAndScores("5", "columns").features())
        .contains(
            "tags=t0", "query (words)=w0", "props.plan=p0", "signup (days since)", "price (step 1)")
        .anyMatch(name -> name.matches("(site x ad|ad x site)=.*"));
  }

  @Test
  void version5KeepsWhatDriftComparesWith() {
    FunnelModel model =
        FunnelModel.load(VERSION_1.resolveSibling("5").resolve("baselines").toString());
    Dataset<Row> later = ArrivalLog.days(2, 12, 17, 1000, 10);
    assertThat(ArrivalLog.drifted(model.drift(later))).isEmpty();
    assertThat(
            ArrivalLog.drifted(model.drift(later.withColumn("price", functions.expr("2 * price")))))
        .containsExactly("price");
  }

  private static Scorer opensAndScores(String version, String name) throws IOException {
    Path folder = VERSION_1.resolveSibling(version);
    String path = folder.resolve(name).toString();
    Transformer model = name.equals("linear") ? PipelineModel.load(path) : FunnelModel.load(path);
    Scorer scorer = Scorer.load(folder.resolve(name + ".json"));
    assertThat(
            model
                .transform(
                    Sparks.session()
                        .read()
                        .option("header", true)
                        .option("escape", "\"")
                        .csv(folder.resolve(name + ".csv").toString()))
                .collectAsList())
        .hasSize(20)
        .allSatisfy(
            row -> {
              double expected = Double.parseDouble(row.getAs("p_buy"));
              assertThat(row.<Vector>getAs("probability").apply(2))
                  .isCloseTo(expected, within(1e-12));
              assertThat(scorer.score(Funnels.record(row)).probabilities()[2])
                  .isCloseTo(expected, within(1e-12));
            });
    return scorer;
  }

  @Test
  void aColumnThatIsBothAnAmountAndACategoryIsRefused() throws IOException {
    JsonObject model =
        JsonParser.parseString(Files.readString(VERSION_1.resolveSibling("2/funnel.json")))
            .getAsJsonObject();
    model
        .getAsJsonObject("layout")
        .getAsJsonArray("categories")
        .get(0)
        .getAsJsonObject()
        .addProperty("name", "price");
    assertThatThrownBy(() -> Scorer.fromJson(model.toString()))
        .hasMessageContaining("a column has two uses");
  }

  @Test
  void versionThreeKeepsItsIntervalsAndCanBeRefreshed() throws IOException {
    Path folder = VERSION_1.resolveSibling("3");
    FunnelModel model = FunnelModel.load(folder.resolve("funnel").toString()).setIntervalLevel(0.9);
    Scorer scorer = Scorer.load(folder.resolve("funnel.json")).withIntervalLevel(0.9);
    Dataset<Row> rows =
        Sparks.session().read().option("header", true).csv(folder.resolve("funnel.csv").toString());
    assertThat(model.transform(rows).collectAsList())
        .hasSize(20)
        .allSatisfy(
            row -> {
              double expected = Double.parseDouble(row.getAs("low_buy"));
              assertThat(row.<Vector>getAs("reachLow").apply(1)).isCloseTo(expected, within(1e-6));
              assertThat(scorer.score(Funnels.record(row)).reachLow()[1])
                  .isCloseTo(expected, within(1e-12));
            });
    assertThat(model.toHtml("")).contains("a random fifth");
    FunnelModel refreshed =
        new FunnelClassifier()
            .setInitialModel(model)
            .fit(rows.selectExpr("time", "region", "city", "price", "'view' as event"));
    assertThat(refreshed.summary().stageWeights()).containsExactly(892, 360, 255);
  }

  @Test
  void aChangedDigitBreaksTheChecksumAndANewLayoutDoesNot() {
    String json = FunnelModel.load(VERSION_2.resolve("funnel").toString()).toJson();
    JsonObject tree = JsonParser.parseString(json).getAsJsonObject();
    tree.add("stages", tree.remove("stages"));
    assertThat(Scorer.fromJson(tree.toString().replace(",0.0,", ", 0, ")).stages()).hasSize(3);
    assertThatThrownBy(() -> Scorer.fromJson(json.replace("city 2", "city 22")))
        .hasMessageContaining("checksum does not match");
  }

  @Test
  void aDamagedFunnelModelIsRefusedCleanlyOrStillScores() throws IOException {
    JsonObject json =
        JsonParser.parseString(
                new FunnelClassifier()
                    .setFlagCols("click", "buy")
                    .setFeatureCols("member", "city", "age")
                    .fit(Funnels.shop(1, 600, 3).withColumn("age", functions.expr("age div 20")))
                    .toJson())
            .getAsJsonObject();
    json.remove("checksum");
    String text = json.toString();
    int layout = text.indexOf("\"layout\"");
    Random random = new Random(2);
    int refused = 0;
    for (int trial = 0; trial < 2000; trial++) {
      String damaged =
          text.substring(0, layout)
              + new String(
                  Damage.to(text.substring(layout).getBytes(StandardCharsets.UTF_8), random),
                  StandardCharsets.UTF_8);
      try {
        assertThat(
                Arrays.stream(
                        Scorer.fromJson(damaged)
                            .score(Map.of("member", true, "city", "city 1", "age", 2))
                            .probabilities())
                    .sum())
            .isCloseTo(1, within(1e-12));
      } catch (IllegalArgumentException e) {
        assertThat(e)
            .hasMessageMatching(
                "(?s)Cannot load the JSON model: .*|The record has no entry .*|Column .*");
        refused++;
      }
    }
    assertThat(refused).isGreaterThan(1000);
  }

  @Test
  void aDamagedJsonModelIsRefusedCleanlyOrStillScores() throws IOException {
    JsonObject small =
        JsonParser.parseString(
                """
            {"formatVersion": 1, "stages": ["a", "b"], "features": ["x", "c=d"], "intercepts": [1.0],
             "coefficients": [[2.0, 3.0]], "regParam": 0.1, "encoding": {
               "numbers": [{"column": "x", "decimalComma": false, "fill": 0.0, "flagsMissing": false}],
               "categories": [{"column": "c", "levels": ["d"], "baseline": "e"}], "hashed": [], "buckets": 0}}
            """)
            .getAsJsonObject();
    Random random = new Random(1);
    int refused = 0;
    for (int trial = 0; trial < 5000; trial++) {
      try {
        Scorer scorer =
            Scorer.fromJson(
                new String(
                    Damage.to(small.toString().getBytes(StandardCharsets.UTF_8), random),
                    StandardCharsets.UTF_8));
        assertThat(Arrays.stream(scorer.score(new double[] {1, 1}).probabilities()).sum())
            .isCloseTo(1, within(1e-12));
      } catch (IllegalArgumentException e) {
        assertThat(e).hasMessageStartingWith("Cannot load the JSON model: ");
        refused++;
      }
    }
    assertThat(refused).isGreaterThan(3000);
    small.addProperty("formatVersion", 999);
    assertThatThrownBy(() -> Scorer.fromJson(small.toString()))
        .hasMessageContaining("format version 999");
  }
}
