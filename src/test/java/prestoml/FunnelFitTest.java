package prestoml;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.spark.ml.Transformer;
import org.apache.spark.ml.feature.FeatureHasher;
import org.apache.spark.ml.feature.VectorAssembler;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import prestoml.data.plan.LevelLimit;
import prestoml.scoring.Scorer;
import prestoml.testing.Funnels;
import prestoml.testing.Sparks;

/** What a funnel model learns, and what it does not depend on. */
class FunnelFitTest {
  private static final Dataset<Row> SHOP = Funnels.shop(1, 4000, 0);
  private static final Dataset<Row> NEW = Funnels.shop(2, 2000, 0);
  private static final FunnelModel MODEL = Funnels.classifier().fit(SHOP);

  @Test
  void aHumpAndTheLevelsAreFoundAndLeadTheSummary() {
    assertThat(Funnels.unexplained(MODEL, NEW)).isLessThan(0.15);
    assertThat(MODEL.summary().toString())
        .matches(
            "(?s)The columns that matter.*\\n  price .*\\n  city .*\\n  and 2 more\\n.*; converged.*")
        .doesNotContain(" x member", "interact");
    assertThat(MODEL.summary().warnings()).isEmpty();
  }

  @Test
  void aCategorysHighestOddsAreAboveAverageThoughItsWeightiestLevelsAreBelow() {
    Dataset<Row> rows =
        Sparks.session()
            .range(12_000)
            .selectExpr(
                "concat('s', if(id % 2 = 0, id % 24, 101 + id % 400)) as site",
                "pmod(xxhash64(id), 20) < if(id % 2 = 0, 1, 10) as buy");
    assertThat(new FunnelClassifier().setFlagCols("buy").fit(rows).summary().toString())
        .containsPattern("site +100.0% +x0\\.\\d+ at s\\d\\d? +x[1-9]\\d*\\.\\d+ at s\\d{3}");
  }

  @Test
  void twoColumnsThatMatterOnlyTogetherAreFound() {
    FunnelModel model = Funnels.classifier().fit(Funnels.shop(1, 4000, 1.5));
    assertThat(model.summary().groupNames())
        .filteredOn(name -> name.contains(" x "))
        .singleElement()
        .isIn("age x member", "member x age");
    assertThat(Funnels.unexplained(model, Funnels.shop(2, 2000, 1.5))).isLessThan(0.15);
  }

  @Test
  void partitionsOrderUnitsAndTypesDoNotMatter() {
    double[] expected = Funnels.last(MODEL, NEW);
    FunnelModel shuffled =
        Sparks.distributed(
            () ->
                Funnels.classifier()
                    .fit(SHOP.repartition(5).sortWithinPartitions(functions.hash(col("id")))));
    assertThat(Funnels.last(shuffled, NEW)).containsExactly(expected, within(1e-8));
    UnaryOperator<Dataset<Row>> other =
        rows ->
            rows.withColumn("price", col("price").multiply(1e-9))
                .withColumn("age", col("age").multiply(1.8).plus(1e9).cast("string"))
                .withColumn("member", functions.when(col("member"), "yes").otherwise("no"));
    assertThat(Funnels.last(Funnels.classifier().fit(other.apply(SHOP)), other.apply(NEW)))
        .containsExactly(expected, within(1e-7));
  }

  @Test
  void countsGiveTheModelOfTheirRows() {
    // Even where each row has a name of its own, and all counts are even.
    Dataset<Row> rows =
        SHOP.union(SHOP).selectExpr("concat('ad ', age) as ad", "age", "click", "buy");
    Dataset<Row> counts =
        rows.groupBy("ad", "age")
            .agg(
                functions.count("*").as("none"),
                functions.sum("click").as("click"),
                functions.sum("buy").as("buy"));
    assertThat(
            Funnels.last(
                new FunnelClassifier().setCountCols("none", "click", "buy").fit(counts), counts))
        .containsExactly(
            Funnels.last(new FunnelClassifier().setFlagCols("click", "buy").fit(rows), counts),
            within(1e-8));
  }

  @Test
  void copiesInOneGroupGiveTheModelOfTheOriginal() {
    Dataset<Row> copies = SHOP.crossJoin(Sparks.session().range(5).toDF("copy")).drop("copy");
    assertThat(
            Funnels.last(
                Funnels.classifier().setDropCols("truth").setGroupCol("id").fit(copies), NEW))
        .containsExactly(Funnels.last(MODEL, NEW), within(1e-3));
  }

  /** Ten fields of rare levels, each with an effect, and about 600 purchases in 30,000 rows. */
  private static Dataset<Row> rareLevels(long from) {
    Stream<String> levels =
        IntStream.range(0, 10).mapToObj(f -> "pmod(xxhash64(id, " + f + "), 2000)");
    String logOdds =
        IntStream.range(0, 10)
            .mapToObj(f -> "(pmod(xxhash64(c" + f + ", " + f + "), 2) - 0.5) * 0.8")
            .collect(Collectors.joining(" + "));
    return Sparks.session()
        .range(from, from + 30_000, 1, 2)
        .selectExpr(
            Stream.concat(
                    Stream.of("id", "pmod(xxhash64(id, 'u'), 1000000) / 1e6 as u"),
                    levels.map(level -> "concat('v', " + level + ")"))
                .toArray(String[]::new))
        .toDF(
            Stream.concat(Stream.of("id", "u"), IntStream.range(0, 10).mapToObj(f -> "c" + f))
                .toArray(String[]::new))
        .withColumn("odds", functions.expr(logOdds).cast("double"))
        .selectExpr(
            "*",
            "u < 1 / (1 + exp(3.5 - odds)) as click",
            "u < 1 / (1 + exp(4.5 - odds)) as buy",
            "1 / (1 + exp(4.5 - odds)) as truth")
        .drop("u", "odds");
  }

  @Test
  @Tag("slow")
  void newRowsArePredictedAtTheRightRateFromTheWholeLogOrASampleOfStageZero() {
    Dataset<Row> log = rareLevels(0);
    Dataset<Row> sampled =
        log.filter("click or id % 10 = 0").withColumn("w", functions.expr("if(click, 1, 10)"));
    Dataset<Row> fresh = rareLevels(1_000_000).limit(20_000);
    double observed = log.filter("buy").count() / 30_000.0;
    for (FunnelModel model :
        List.of(
            Funnels.classifier().fit(log), Funnels.classifier().setWeightCol("w").fit(sampled))) {
      assertThat(StatUtils.mean(Funnels.last(model, fresh)))
          .isCloseTo(observed, withinPercentage(5));
      assertThat(model.summary().warnings()).isEmpty();
    }
  }

  @Test
  void pastTheLimitTheRarestLevelsArePooled() {
    Sparks.session().conf().set(LevelLimit.SETTING, "3");
    try {
      FunnelModel model = Funnels.classifier().fit(SHOP);
      assertThat(Scorer.fromJson(model.toJson()).features())
          .filteredOn(name -> name.startsWith("city"))
          .containsExactly("city=city 0", "city=city 1", "city=city 2", "city=(other)");
      assertThat(model.summary().warnings())
          .singleElement()
          .asString()
          .contains("rarest 10 of column 'city'");
      assertThat(Funnels.last(model, NEW.withColumn("city", lit("city 11"))))
          .containsExactly(Funnels.last(model, NEW.withColumn("city", lit("city 7"))));
    } finally {
      Sparks.session().conf().unset(LevelLimit.SETTING);
    }
  }

  @Test
  void aShortVectorIsItsEntriesAndALongOneIsStraightLines() {
    Transformer assembler =
        new VectorAssembler()
            .setInputCols(new String[] {"price", "age"})
            .setOutputCol("x")
            .setHandleInvalid("keep");
    FunnelModel ofEntries =
        Funnels.classifier()
            .setDropCols("id", "truth", "price", "age")
            .fit(assembler.transform(SHOP));
    assertThat(Funnels.last(ofEntries, assembler.transform(NEW)))
        .containsExactly(Funnels.last(MODEL, NEW), within(1e-8));

    Transformer hasher =
        new FeatureHasher()
            .setInputCols(new String[] {"city"})
            .setNumFeatures(1 << 12)
            .setOutputCol("x");
    FunnelModel ofBuckets =
        Funnels.classifier().setDropCols("id", "truth", "city").fit(hasher.transform(SHOP));
    assertThat(Funnels.unexplained(ofBuckets, hasher.transform(NEW))).isLessThan(0.15);
    assertThatThrownBy(() -> Funnels.last(ofEntries, hasher.transform(NEW)))
        .hasMessageContaining("length 4096, but the model takes vectors of length 2");
  }

  @Test
  void aColumnOfArraysIsLeftOutWithoutBeingComputed() {
    FunnelModel model =
        Funnels.classifier()
            .fit(
                SHOP.selectExpr(
                    "*", "array(cast(raise_error('computed') as double)) as embedding"));
    assertThat(model.summary().warnings())
        .singleElement()
        .asString()
        .contains("'embedding' holds arrays");
    assertThat(Funnels.last(model, NEW)).containsExactly(Funnels.last(MODEL, NEW), within(1e-8));
  }
}
