package prestoml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import prestoml.model.DayCount;
import prestoml.scoring.Scorer;
import prestoml.testing.Sparks;
import prestoml.testing.VisitLog;

/** What a model remembers of its rows, and what joins it later. */
class RefreshMemoryTest {
  private static final Dataset<Row> MONDAY = VisitLog.STEADY.days(1, 0, 1, 2000).drop("time");
  private static final Dataset<Row> TUESDAY = VisitLog.STEADY.days(1, 1, 2, 2000).drop("time");

  private static FunnelClassifier from(FunnelModel model) {
    return new FunnelClassifier().setInitialModel(model);
  }

  private static double clicks(FunnelModel model, Dataset<Row> rows) {
    return model.transform(rows).select("reachProbability").collectAsList().stream()
        .mapToDouble(row -> row.<Vector>getAs(0).apply(0))
        .average()
        .orElseThrow();
  }

  @Test
  void theSameRowsAreRefusedInAnyOrderAndTypeEvenAfterAColumnHasJoined() {
    Dataset<Row> monday = MONDAY.withColumn("promo", functions.lit(0));
    FunnelModel first = VisitLog.classifier().fit(monday);
    FunnelModel second =
        from(first).fit(TUESDAY.withColumn("promo", functions.expr("int(member)")));
    Dataset<Row> again = monday.repartition(3).withColumn("price", functions.expr("string(price)"));

    assertThatThrownBy(() -> from(second).fit(again))
        .hasMessageContainingAll("already learned", "allowRepeats");
    assertThat(
            Arrays.stream(from(second).setAllowRepeats(true).fit(again).summary().stageWeights())
                .sum())
        .isEqualTo(6000);
  }

  /**
   * On Tuesday the column tells who was a member, and members alone have the first value no more.
   */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {"0 | 1", "'none' | 'gold'", "cast(null as double) | price", "'free' | '7'"})
  void aColumnThatWasConstantJoins(String before, String after) {
    Dataset<Row> monday =
        MONDAY.filter("not member").drop("member").withColumn("promo", functions.expr(before));
    Dataset<Row> tuesday =
        TUESDAY.filter("member").drop("member").withColumn("promo", functions.expr(after));
    FunnelModel first = VisitLog.classifier().fit(monday);

    FunnelModel refreshed = from(first).fit(tuesday);

    assertThat(first.inputColumns()).doesNotContain("promo");
    FunnelModel whole = VisitLog.classifier().fit(monday.union(tuesday));
    for (Dataset<Row> day : List.of(monday, tuesday)) {
      assertThat(clicks(refreshed, day)).isCloseTo(clicks(whole, day), withinPercentage(5));
    }
    assertThat(Scorer.fromJson(refreshed.toJson()).features())
        .anyMatch(name -> name.startsWith("promo"));
  }

  @Test
  void rowsThatHadAWordForADateKeepTheirRateOnceDatesCome() {
    Dataset<Row> monday = MONDAY.filter("not member").drop("member");
    Dataset<Row> tuesday =
        TUESDAY
            .filter("member")
            .drop("member")
            .withColumn(
                "last", functions.expr("string(date_add(date'2025-01-01', int(price) % 3))"));

    FunnelModel refreshed =
        from(VisitLog.classifier().fit(monday.withColumn("last", functions.lit("never"))))
            .fit(tuesday);

    double observed = (double) monday.filter("stage > 0").count() / (double) monday.count();
    assertThat(clicks(refreshed, monday.withColumn("last", functions.lit(""))))
        .isCloseTo(observed, within(0.01));
    assertThat(clicks(refreshed, tuesday)).isGreaterThan(observed + 0.03);
  }

  @Test
  void anAmountThatOutgrowsItsRangeIsFollowedAtBothEnds() {
    Dataset<Row> monday = MONDAY.filter("abs(relevance) < 0.7");
    Dataset<Row> tuesday =
        VisitLog.STEADY.days(1, 1, 2, 8000).drop("time").filter("abs(relevance) > 0.7");

    FunnelModel refreshed = from(VisitLog.classifier().fit(monday)).fit(tuesday);

    FunnelModel whole = VisitLog.classifier().fit(monday.union(tuesday));
    for (String end : List.of("relevance > 1.5", "relevance < -1.5")) {
      assertThat(clicks(refreshed, tuesday.filter(end)))
          .isCloseTo(clicks(whole, tuesday.filter(end)), within(0.02));
    }
  }

  /** Twenty visits a day, of which eight cart within the hour and two buy on the next day. */
  private static Dataset<Row> journeys(int from, int to) {
    Dataset<Row> visits =
        Sparks.session()
            .range(20L * from, 20L * to)
            .selectExpr(
                "id % 3 as x", "id % 20 as n", "timestamp_seconds(1736121600 + id * 4320) as seen")
            .selectExpr(
                "x",
                "seen",
                "if(n < 8, seen + interval 5 minutes, null) as cart",
                "if(n < 2, seen + interval 1 day, null) as buy");
    return new JourneyAssembler()
        .setStageTimeCols("cart", "buy")
        .setTimeCol("seen")
        .setWindows("cart=1h", "buy=3d")
        .setLogEnd(Instant.ofEpochSecond(1736121600L + 86_400L * to - 1).toString())
        .transform(visits);
  }

  @Test
  @Tag("slow")
  void overlappingLogsCountEachJourneyOnceAtEachStage() {
    FunnelModel model = new FunnelClassifier().setStageCol("stage").fit(journeys(0, 8));
    for (int end : new int[] {9, 10, 14}) {
      model = from(model).setNewlyClosed(true).fit(journeys(end - 8, end));
    }

    // Of 14 days, all have closed at the cart and the first 11 at the purchase.
    List<List<DayCount>> days = model.fitted().days();
    assertThat(days.stream().mapToDouble(day -> day.get(0).trials()).sum())
        .isCloseTo(14 * 20, within(1e-6));
    assertThat(days.stream().mapToDouble(day -> day.get(0).events()).sum())
        .isCloseTo(14 * 8, within(1e-6));
    assertThat(model.summary().stageWeights()).containsExactly(11 * 12, 11 * 6, 11 * 2);
    FunnelClassifier again = from(model).setNewlyClosed(true);
    assertThatThrownBy(() -> again.fit(journeys(6, 14)))
        .hasMessageContaining("No journey has closed");
    assertThat(from(model).fit(journeys(7, 15)).summary().warnings())
        .anyMatch(
            warning ->
                warning.contains("140 rows are no later") && warning.contains("newlyClosed"));
  }

  @Test
  void withoutATimeNothingTellsWhatIsNew() {
    assertThatThrownBy(
            () -> from(VisitLog.classifier().fit(MONDAY)).setNewlyClosed(true).fit(TUESDAY))
        .hasMessageContainingAll("newlyClosed", "timeCol");
  }
}
