package prestoml;

import static org.apache.spark.sql.functions.lit;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.spark.ml.Pipeline;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.PipelineStage;
import org.apache.spark.ml.feature.StringIndexer;
import org.apache.spark.ml.feature.VectorAssembler;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.tuning.CrossValidator;
import org.apache.spark.ml.tuning.CrossValidatorModel;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.apache.spark.util.LongAccumulator;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import prestoml.scoring.Scorer;
import prestoml.spark.exec.Bytes;
import prestoml.testing.Funnels;
import prestoml.testing.Leftovers;
import prestoml.testing.Sparks;

/** The funnel stages as Spark stages. */
class FunnelStageTest {
  private static final Dataset<Row> SHOP =
      new VectorAssembler()
          .setInputCols(new String[] {"age"})
          .setOutputCol("x")
          .transform(Funnels.shop(1, 1500, 2))
          .drop("age");
  private static final FunnelModel MODEL = Funnels.classifier().fit(SHOP);

  @TempDir Path folder;

  @Test
  void transformAddsOnlyItsOutputsToRowsWithoutAnOutcome() {
    Dataset<Row> fresh = SHOP.select("member", "x", "city", "price");
    Dataset<Row> scored = MODEL.transform(fresh);
    assertThat(scored.columns())
        .containsExactly(
            "member",
            "x",
            "city",
            "price",
            "rawPrediction",
            "probability",
            "reachProbability",
            "prediction");
    assertThat(scored.schema()).isEqualTo(MODEL.transformSchema(fresh.schema()));
    assertThat(scored.count()).isEqualTo(1500);
    assertThat(MODEL.stageNames()).containsExactly("none", "click", "buy");
    assertThatThrownBy(() -> MODEL.transform(fresh.drop("city")))
        .hasMessageContaining("no column 'city'");
    assertThatThrownBy(() -> MODEL.transform(fresh.withColumn("city", functions.array("city"))))
        .hasMessageContaining("must hold plain values");
  }

  @Test
  void theScorerEqualsTransformOnMissingUnseenAndExtremeCells() {
    assertThat(MODEL.summary().groupNames()).anyMatch(name -> name.contains(" x "));
    Scorer scorer = Scorer.fromJson(MODEL.toJson());
    Dataset<Row> rows =
        SHOP.limit(200)
            .withColumn(
                "price", functions.expr("if(id % 7 = 3, price * 1e9 * (id % 2 - 0.5), price)"))
            .withColumn("city", functions.expr("if(id % 9 = 1, 'new', city)"))
            .withColumn("member", functions.expr("if(id % 11 = 1, null, member)"));
    for (Row row : MODEL.transform(rows).collectAsList()) {
      assertThat(scorer.score(Funnels.record(row)).probabilities())
          .containsExactly(row.<Vector>getAs("probability").toArray(), within(1e-12));
    }
    assertThatThrownBy(
            () ->
                scorer.score(
                    Map.of("price", "cheap", "city", "a", "member", true, "x", List.of(30))))
        .hasMessageContaining("'price' holds 'cheap'");
  }

  @Test
  void savingCopyingAndSerialisingKeepEverything() throws IOException {
    String path = folder.resolve("m").toString();
    MODEL.save(path);
    for (FunnelModel other :
        List.of(
            FunnelModel.load(path),
            MODEL.copy(ParamMap.empty()),
            Bytes.read(Bytes.of(MODEL), FunnelModel.class))) {
      assertThat(other.toJson()).isEqualTo(MODEL.toJson());
      assertThat(other.toHtml("a")).isEqualTo(MODEL.toHtml("a"));
      assertThat(other.getDropCols()).containsExactly("id", "truth");
    }
    Funnels.classifier().setGroupCol("id").write().overwrite().save(path);
    assertThat(FunnelClassifier.load(path).getGroupCol()).isEqualTo("id");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  @Tag("slow")
  void crossValidationChoosesColumnsWithTheLabellerOnEitherSide(boolean labellerFirst)
      throws IOException {
    FunnelClassifier classifier = new FunnelClassifier().setFlagCols("click", "buy");
    FunnelLabeler labeler = new FunnelLabeler().setFlagCols("click", "buy");
    Pipeline pipeline =
        new Pipeline()
            .setStages(
                labellerFirst
                    ? new PipelineStage[] {labeler, classifier}
                    : new PipelineStage[] {classifier, labeler});
    ParamMap[] grid = {
      new ParamMap().put(classifier.dropCols(), new String[] {"price"}),
      new ParamMap().put(classifier.dropCols(), new String[0])
    };
    Dataset<Row> rows = SHOP.select("price", "city", "click", "buy");
    new CrossValidator()
        .setEstimator(pipeline)
        .setEvaluator(new FunnelEvaluator())
        .setEstimatorParamMaps(grid)
        .setNumFolds(2)
        .fit(rows)
        .save(folder.resolve("cv").toString());
    PipelineModel best =
        (PipelineModel) CrossValidatorModel.load(folder.resolve("cv").toString()).bestModel();
    assertThat(((FunnelModel) best.stages()[labellerFirst ? 1 : 0]).inputColumns())
        .containsExactly("price", "city");
    assertThat(best.transform(rows.select("price", "city")).count()).isEqualTo(1500);
  }

  @Test
  void aStreamIsScoredButNotFitted() throws Exception {
    SHOP.coalesce(1).write().parquet(folder.resolve("in").toString());
    Dataset<Row> stream =
        Sparks.session()
            .readStream()
            .schema(SHOP.schema())
            .parquet(folder.resolve("in").toString());
    var query =
        MODEL.transform(stream).writeStream().format("memory").queryName("funnel_stream").start();
    query.processAllAvailable();
    query.stop();
    assertThat(Sparks.session().table("funnel_stream").collectAsList())
        .isEqualTo(MODEL.transform(SHOP).collectAsList());
    assertThatThrownBy(() -> Funnels.classifier().fit(stream)).hasMessageContaining("streaming");
  }

  @Test
  void theInputIsReadOnceAndNothingStaysCached() {
    LongAccumulator reads = Sparks.session().sparkContext().longAccumulator();
    Dataset<Row> counted =
        Sparks.session()
            .createDataFrame(
                Funnels.shop(1, 500, 0)
                    .javaRDD()
                    .map(
                        row -> {
                          reads.add(1);
                          return row;
                        }),
                Funnels.SCHEMA);
    Set<Integer> cached = Leftovers.cached();
    Sparks.distributed(() -> Funnels.classifier().fit(counted)).toHtml("");
    assertThat(reads.value()).isEqualTo(500);
    assertThat(Leftovers.cached()).isSubsetOf(cached);
  }

  private static void refused(FunnelClassifier classifier, Dataset<Row> rows, String message) {
    assertThatThrownBy(() -> classifier.fit(rows))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining(message)
        .hasMessageNotContaining("--");
  }

  @Test
  void badInputIsRefusedInTheLibrarysWords() {
    refused(new FunnelClassifier(), SHOP, "exactly one of stageCol");
    refused(
        Funnels.classifier().setFeatureCols("price"), SHOP, "featureCols or dropCols, not both");
    refused(Funnels.classifier().setCategoricalCols("CLICK"), SHOP, "'click' is the outcome");
    refused(Funnels.classifier().setGroupCol("user"), SHOP, "no column 'user'");
    refused(new FunnelClassifier().setStageCol("city"), SHOP.na().fill("a"), "give stageOrder");
    refused(Funnels.classifier(), SHOP.limit(0), "has no rows");
    refused(Funnels.classifier(), SHOP.filter("buy = 0"), "no row at 'buy'");
    refused(
        Funnels.classifier(),
        SHOP.withColumn("buy", functions.expr("if(id = 9, null, buy)")),
        "no value in column 'buy'");
    refused(Funnels.classifier().setStrict(true), SHOP.withColumn("click", lit(0)), "Strict mode");
    refused(
        Funnels.classifier(),
        SHOP.withColumn("price", functions.expr("if(id = 9, double('inf'), price)")),
        "'Infinity' in column 'price'");
    refused(
        Funnels.classifier().setWeightCol("w"),
        SHOP.withColumn("w", lit(-1)),
        "cannot be negative");
    refused(
        Funnels.classifier().setWeightCol("w"), SHOP.withColumn("w", lit(0)), "every weight is 0");
    refused(
        Funnels.classifier(),
        SHOP.selectExpr("id", "truth", "click", "buy", "3 as same"),
        "'same' is not used: always the same");
    refused(
        Funnels.classifier(),
        new FunnelLabeler().setFlagCols("click", "buy").setStageZeroFraction(0.5).transform(SHOP),
        "Name it in weightCol");
    Dataset<Row> counts = SHOP.selectExpr("price", "5 as seen", "click", "buy");
    refused(
        new FunnelClassifier().setCountCols("seen", "click", "buy"),
        new FunnelLabeler().setCountCols("seen", "click", "buy").transform(counts),
        "counted again");
  }

  @Test
  void anIndexedOutcomeIsWarnedOfAndAnIndexedFeatureIsACategory() {
    Dataset<Row> rows =
        SHOP.selectExpr(
            "coalesce(city, 'none') as city",
            "array('saw', 'clicked', 'bought')[click + buy] as stage");
    Dataset<Row> indexed =
        new StringIndexer()
            .setInputCols(new String[] {"city", "stage"})
            .setOutputCols(new String[] {"town", "label"})
            .fit(rows)
            .transform(rows);
    FunnelSummary summary =
        new FunnelClassifier().setStageCol("label").setFeatureCols("town").fit(indexed).summary();
    assertThat(summary.warnings())
        .singleElement()
        .asString()
        .contains("taken to run 'saw', 'clicked', 'bought'");
    assertThat(summary.columnUses()).containsEntry("town", "category with 13 levels");
  }

  @Test
  void leaksAndIdsAreWarnedOf() {
    Dataset<Row> rows =
        SHOP.selectExpr(
            "id",
            "price",
            "click",
            "buy",
            "buy * 9.5 as revenue",
            "if(click = 1 and id % 2 = 0, 'shop', 'feed') as page");
    assertThat(
            String.join(
                "\n",
                new FunnelClassifier().setFlagCols("click", "buy").fit(rows).summary().warnings()))
        .contains(
            "'id' is different in nearly every row",
            "'revenue' gives away which rows reached 'buy'",
            "'page' gives away which rows reached 'click'",
            "with dropCols")
        .doesNotContain("'price'");
  }

  @Test
  void flatOutputAddsAPlainColumnForEachChance() {
    Dataset<Row> rows =
        Sparks.session().range(400).selectExpr("id % 2 as x", "int(id % 8 < 2 + id % 2) as stage");
    FunnelModel model = new FunnelClassifier().setStageCol("stage").setFlatOutput(true).fit(rows);
    Dataset<Row> scored = model.transform(rows);
    assertThat(scored.columns())
        .endsWith("p_0", "p_1", "reach_1")
        .isEqualTo(model.transformSchema(rows.schema()).fieldNames());
    assertThat(scored.agg(functions.avg("reach_1")).first().getDouble(0))
        .isCloseTo(0.25, within(0.01));
    assertThatThrownBy(() -> model.transform(rows.withColumn("p_1", functions.lit(0))))
        .hasMessageContaining("'p_1'");
  }
}
