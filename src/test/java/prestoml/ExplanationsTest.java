package prestoml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import prestoml.model.HoldoutSummary;
import prestoml.testing.Funnels;
import prestoml.testing.Naive;
import prestoml.testing.Sparks;

/** Why a model predicts what it does. */
class ExplanationsTest {
  @Test
  void aRowsPartsSumToItsPredictionEvenWhereBoundariesCross() {
    Dataset<Row> rows =
        Sparks.session()
            .sql(
                "values ('a', 'x', 9000, 900, 90), ('b', 'x', 9000, 600, 590), ('a', 'y', 9000, 600, 590) as t(ad, site, views, clicks, orders)");
    FunnelModel model =
        new FunnelClassifier()
            .setCountCols("views", "clicks", "orders")
            .setExplanationCol("why")
            .fit(rows);
    Dataset<Row> scored =
        model.transform(
            Sparks.session().sql("values ('a', 'x'), ('b', 'y'), ('new', null) as t(ad, site)"));
    assertThat(scored.collectAsList())
        .hasSize(3)
        .allSatisfy(
            row ->
                IntStream.range(0, 2)
                    .forEach(
                        k ->
                            assertThat(
                                    Naive.sigmoid(
                                        row.<Row>getList(row.fieldIndex("why")).stream()
                                            .filter(
                                                part ->
                                                    part.getString(1)
                                                        .equals(model.stageNames()[k + 1]))
                                            .mapToDouble(part -> part.getDouble(2))
                                            .sum()))
                                .isCloseTo(
                                    row.<Vector>getAs("reachProbability").apply(k),
                                    within(1e-14))));
    assertThat(
            scored
                .selectExpr("ad", "inline(why)")
                .filter("column = '(crossing)' and logOdds <> 0")
                .select("ad")
                .distinct()
                .first()
                .getString(0))
        .isEqualTo("b");
  }

  @Test
  @Tag("slow")
  void effectsAreInTheUsersUnitsAndTheirBandsHoldTheTruth() {
    FunnelModel model = Funnels.classifier().fit(Funnels.shop(4, 20_000, 0));
    List<Row> curve =
        model
            .effects()
            .filter("column = 'price' and stage = 'click' and value is not null")
            .collectAsList();
    ToDoubleFunction<Row> error =
        row ->
            row.<Double>getAs("logOdds")
                + Math.min(3, Math.pow(Math.log(row.<Double>getAs("value")) - 3, 2));
    double average = curve.stream().mapToDouble(error).average().orElseThrow();
    assertThat(curve)
        .hasSize(50)
        .allSatisfy(
            row ->
                assertThat(row.<Double>getAs("high") - row.<Double>getAs("low"))
                    .isBetween(0.05, 1.0));
    assertThat(
            curve.stream()
                .filter(
                    row ->
                        Math.abs(error.applyAsDouble(row) - average)
                            < row.<Double>getAs("high") - row.<Double>getAs("logOdds"))
                .count())
        .isGreaterThan(37);
    Function<String, Double> city =
        name ->
            model
                .effects()
                .filter("stage = 'click' and level = '" + name + "'")
                .first()
                .getAs("logOdds");
    assertThat(city.apply("city 2") - city.apply("city 0")).isCloseTo(1, within(0.15));
    assertThat(model.importance().filter("stage = 'buy'").collectAsList())
        .extracting(row -> row.getString(0))
        .startsWith("price", "city");
    assertThat(model.importance().groupBy("stage").sum("share").collectAsList())
        .hasSize(2)
        .allSatisfy(row -> assertThat(row.getDouble(1)).isCloseTo(1, within(1e-12)));
    assertThat(model.changes().filter("changed").count()).isZero();
  }

  @Test
  @Tag("slow")
  void aPlantedChangeIsMarkedAtItsStageAndNothingElseIs() {
    FunnelModel model =
        new FunnelClassifier()
            .setStageCol("stage")
            .setDropCols("truth")
            .fit(Funnels.proportional(5, 30_000, 0.9, 1));
    assertThat(model.changes().filter("changed").collectAsList())
        .extracting(row -> row.getString(0) + " " + row.getString(2))
        .containsExactlyInAnyOrder("x0 3", "device 3");
    assertThat(model.summary().toString())
        .containsPattern("(?s)effect changes between stages.*device +d0");
  }

  @Test
  void theReportsGainIsOfRowsThatItsFitDidNotSee() {
    // Noise in 300 levels, with each row repeated under one user: only holding users out shows that
    // there is nothing to learn.
    Dataset<Row> noise =
        Sparks.session()
            .range(12_000)
            .selectExpr(
                "id div 10 as user",
                "concat('s', pmod(hash(id div 10), 300)) as site",
                "int(pmod(hash(id div 10, 1), 5) = 0) as click");
    FunnelClassifier classifier =
        new FunnelClassifier().setFlagCols("click").setFeatureCols("site");
    HoldoutSummary byRow = classifier.fit(noise).data().holdout();
    assertThat(byRow.weight()).isCloseTo(2400, within(150.0));
    assertThat(byRow.gains()[0]).isGreaterThan(0.1);
    HoldoutSummary byUser = classifier.setGroupCol("user").fit(noise).data().holdout();
    assertThat(byUser.gains()[0]).isLessThan(0.01);
    assertThat(byUser.rows()).contains("'user'");
    assertThat(
            new FunnelClassifier()
                .setFlagCols("click")
                .setFeatureCols("site")
                .fit(noise.filter("id % 10 = 0"))
                .data()
                .holdout()
                .gains()[0])
        .isLessThan(0.01);
  }
}
