package prestoml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.functions;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import prestoml.data.plan.LevelLimit;
import prestoml.feature.CategoryTerm;
import prestoml.feature.InteractionTerm;
import prestoml.feature.Term;
import prestoml.testing.Funnels;
import prestoml.testing.Sparks;

/** Yesterday's model and today's rows. */
class RefreshTest {
  private static final Dataset<Row> MONDAY = Funnels.shop(1, 3000, 0);
  private static final Dataset<Row> TUESDAY = Funnels.shop(2, 3000, 0);
  private static final Dataset<Row> NEW = Funnels.shop(3, 500, 0);
  private static final FunnelModel FIRST = Funnels.classifier().fit(MONDAY);

  private static FunnelClassifier from(FunnelModel model) {
    return new FunnelClassifier().setInitialModel(model);
  }

  /** The root mean square of the logarithms of two models' ratios. */
  private static double gap(FunnelModel one, FunnelModel other) {
    double[] ones = Funnels.last(one, NEW);
    double[] others = Funnels.last(other, NEW);
    return Math.sqrt(
        IntStream.range(0, ones.length)
            .mapToDouble(i -> Math.pow(Math.log(ones[i] / others[i]), 2))
            .average()
            .orElseThrow());
  }

  @Test
  @Tag("slow")
  void aRefreshIsCloseToOneFitOfAllRowsAndForgettingToOneOfTheNew() {
    FunnelModel whole = Funnels.classifier().fit(MONDAY.union(TUESDAY));
    FunnelModel refreshed = Sparks.distributed(() -> from(FIRST).fit(TUESDAY));
    assertThat(gap(refreshed, whole)).isLessThan(0.3 * gap(FIRST, whole));
    assertThat(refreshed.summary().stageWeights()).containsExactly(whole.summary().stageWeights());
    assertThat(refreshed.summary().warnings()).isEmpty();
    assertThat(refreshed.toHtml("")).contains("scored by the model as it was before");
    FunnelModel alone = Funnels.classifier().fit(TUESDAY);
    assertThat(gap(from(FIRST).setForgettingFactor(0.001).fit(TUESDAY), alone))
        .isLessThan(0.5 * gap(whole, alone));
  }

  @Test
  void aDayOfAFewRowsWithoutPurchasesChangesLittle() {
    FunnelModel refreshed =
        from(FIRST).setGroupCol("id").fit(TUESDAY.filter("click = 0 and id < 6"));
    assertThat(gap(refreshed, FIRST)).isLessThan(0.03);
    assertThat(refreshed.data().holdout()).isSameAs(FIRST.data().holdout());
    Function<FunnelModel, Double> share =
        model -> model.importance().filter("column = 'city'").first().getAs("share");
    assertThat(share.apply(refreshed)).isCloseTo(share.apply(FIRST), within(0.01));
    assertThat(refreshed.summary().converged()).isTrue();
    assertThat(refreshed.summary().warnings()).isEmpty();
  }

  @Test
  @Tag("slow")
  void newLevelsJoinFadedOnesLeaveAndPairsKeepTheirMeaning() {
    FunnelModel paired =
        Funnels.classifier()
            .fit(
                Funnels.shop(1, 3000, 2)
                    .withColumn("member", functions.expr("if(member, 'gold', 'guest')")));
    assertThat(paired.fitted().features().terms())
        .hasAtLeastOneElementOfType(InteractionTerm.class);
    Dataset<Row> today =
        Funnels.shop(2, 3000, 2)
            .withColumn("member", functions.expr("if(member, 'gold', 'guest')"))
            .withColumn("city", functions.expr("replace(city, 'city 11', 'a new one')"));
    FunnelModel kept = from(paired).fit(today);
    assertThat(kept.fitted().features().featureNames()).contains("city=a new one", "city=city 11");
    assertThat(Funnels.unexplained(kept, today)).isLessThan(Funnels.unexplained(paired, today));
    assertThat(from(paired).setForgettingFactor(1e-4).fit(today).fitted().features().featureNames())
        .contains("city=a new one")
        .doesNotContain("city=city 11");
    Sparks.session().conf().set(LevelLimit.SETTING, "15");
    try {
      FunnelModel crowded = from(paired).fit(today);
      assertThat(
              crowded.fitted().features().terms().stream()
                  .filter(CategoryTerm.class::isInstance)
                  .mapToInt(Term::size)
                  .sum())
          .isEqualTo(15);
      assertThat(
              from(paired)
                  .fit(today.withColumn("city", functions.lit("zz")))
                  .fitted()
                  .features()
                  .featureNames())
          .contains("city=zz");
      assertThat(crowded.summary().warnings())
          .anyMatch(warning -> warning.contains("the rarest 1 is left out"));
    } finally {
      Sparks.session().conf().unset(LevelLimit.SETTING);
    }
  }

  @Test
  @Tag("slow")
  void longVectorsAndSampledRowsAreRefreshedToo() {
    UDF1<Integer, Vector> spread =
        age -> Vectors.sparse(120, new int[] {age, 118, 119}, new double[] {2, 0.1, 1000 + age});
    Function<Dataset<Row>, Dataset<Row>> sampled =
        rows ->
            rows.filter("click = 1 or id % 3 = 0")
                .withColumn("w", functions.expr("if(click = 1, 1, 3)"))
                .withColumn(
                    "age",
                    functions.udf(spread, SQLDataTypes.VectorType()).apply(functions.col("age")));
    FunnelClassifier classifier = Funnels.classifier().setWeightCol("w");
    Dataset<Row> rows = sampled.apply(NEW);
    double[] whole = Funnels.last(classifier.fit(sampled.apply(MONDAY.union(TUESDAY))), rows);
    FunnelModel first = classifier.fit(sampled.apply(MONDAY));
    assertThat(
            Vectors.sqdist(
                Vectors.dense(Funnels.last(from(first).fit(sampled.apply(TUESDAY)), rows)),
                Vectors.dense(whole)))
        .isLessThan(
            0.2 * Vectors.sqdist(Vectors.dense(Funnels.last(first, rows)), Vectors.dense(whole)));
  }

  @Test
  void anAmountThatIsMissingForTheFirstTimeGetsAnIndicator() {
    FunnelModel refreshed =
        from(FIRST)
            .fit(
                TUESDAY.withColumn(
                    "age",
                    functions.expr("if(click = 0 and id % 4 = 0 or id % 40 = 0, null, age)")));
    assertThat(refreshed.summary().warnings())
        .singleElement()
        .asString()
        .contains("'age' is missing in", "never was in training");
    List<Row> age =
        refreshed.effects().filter("column = 'age' and stage = 'click'").collectAsList();
    // Age has no effect, and its gaps lower the odds about tenfold.
    assertThat(age)
        .hasSizeGreaterThan(40)
        .allSatisfy(
            row ->
                assertThat(row.<Double>getAs("logOdds"))
                    .isCloseTo(row.isNullAt(2) ? 0.15 : -1.8, within(row.isNullAt(2) ? 0.3 : 0.6)));
  }

  @Test
  void aRateThatHasJumpedIsPointedOut() {
    assertThat(
            from(FIRST)
                .fit(TUESDAY.filter("click = 1 and id < 1200 or id < 100"))
                .summary()
                .warnings())
        .anyMatch(warning -> warning.contains("lower forgettingFactor"));
  }

  @Test
  void changedStagesOrColumnsAreRefusedByName() {
    assertThatThrownBy(() -> from(FIRST).setFlagCols("buy", "click").fit(TUESDAY))
        .hasMessageContainingAll("'none', 'buy', 'click'", "train anew");
    assertThatThrownBy(() -> from(FIRST).fit(TUESDAY.drop("age")))
        .hasMessageContainingAll("'age'", "lacks");
    assertThatThrownBy(() -> from(FIRST).fit(TUESDAY.withColumn("more", functions.lit(1))))
        .hasMessageContainingAll("'more'", "dropCols");
    assertThatThrownBy(() -> from(FIRST).setDropCols("age").fit(TUESDAY))
        .hasMessageContaining("'age'");
    assertThatThrownBy(() -> from(FIRST).setCategoricalCols("age").fit(TUESDAY))
        .hasMessageContaining("categoricalCols cannot change");
    assertThatThrownBy(() -> from(FIRST).fit(TUESDAY.withColumn("age", functions.col("city"))))
        .hasMessageContainingAll("'age'", "not a number");
    assertThatThrownBy(() -> from(FIRST).fit(TUESDAY.limit(0))).hasMessageContaining("no rows");
    assertThatThrownBy(
            () -> from(FunnelModel.load(FormatFixturesTest.VERSION_2.resolve("funnel").toString())))
        .hasMessageContaining("earlier release");
  }

  @Test
  void aSavedClassifierKeepsItsInitialModelAndTheResultDoesNot(@TempDir Path folder)
      throws IOException {
    String path = folder.resolve("c").toString();
    from(FIRST).write().save(path);
    FunnelClassifier loaded = FunnelClassifier.load(path);
    FunnelModel refreshed = loaded.fit(TUESDAY.withColumnRenamed("age", "AGE").drop("truth"));
    assertThat(gap(refreshed, from(FIRST).fit(TUESDAY))).isLessThan(1e-9);
    assertThat(refreshed.hasParam("initialModel")).isFalse();
    assertThat(refreshed.getFlagCols()).containsExactly("click", "buy");
    assertThat(loaded.explainParams()).hasSizeLessThan(10_000);
  }
}
