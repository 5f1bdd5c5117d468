package prestoml.monitor;

import static org.apache.spark.sql.functions.expr;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.function.LongFunction;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import prestoml.FunnelClassifier;
import prestoml.FunnelModel;
import prestoml.testing.ArrivalLog;
import prestoml.testing.Funnels;
import prestoml.testing.RichLog;
import prestoml.testing.Sparks;

class DriftTest {
  private static final int USERS = 100;
  private static FunnelModel model;

  @BeforeAll
  static void train() {
    model = ArrivalLog.classifier().fit(ArrivalLog.days(1, 0, 21, 12_000, USERS));
  }

  private static Dataset<Row> day(int day) {
    return ArrivalLog.days(day, day, day + 1, 1000, USERS).drop("stage");
  }

  private static Row line(Dataset<Row> drift, String column) {
    return drift.collectAsList().stream()
        .filter(row -> row.getString(0).equals(column))
        .findFirst()
        .orElseThrow();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "price | price * 100 | outside the training range",
        "price | price * 1.6 | under",
        "channel | if(channel = 'c0', 'mail', channel) | is usual. It is 'c0' in 0",
        "visitor | upper(visitor) | is usual",
        "relevance | double(null) | missing in 100%",
        "member | false | is 0 in 100%",
        "time | left(`time`, 10) | hours"
      })
  void aBreakIsFlaggedInItsColumnAlone(String column, String change, String reason) {
    Dataset<Row> drift = model.drift(day(21).withColumn(column, expr(change)));
    assertThat(ArrivalLog.drifted(drift)).containsExactly(column);
    assertThat(drift.first().<String>getAs("note")).contains(reason);
  }

  @Test
  void idsThatArriveAtTheirUsualPaceAreNoDrift() {
    for (int day : new int[] {21, 25, 34}) {
      Dataset<Row> drift = model.drift(day(day));
      assertThat(ArrivalLog.drifted(drift)).isEmpty();
      // A visitor's age in days is exponential, with a mean of 4.
      Row visitors = line(drift, "visitor");
      assertThat(visitors.<Double>getAs("unseen"))
          .isGreaterThan(1 - Math.exp(-(day - 20) / 4.0) - 0.05)
          .isCloseTo(visitors.<Double>getAs("trainingUnseen"), within(0.1));
    }
  }

  @Test
  @Tag("slow")
  void freshRowsAreSeldomFlaggedHoweverMany() {
    assertThat(
            IntStream.range(0, 20)
                .filter(
                    seed ->
                        !ArrivalLog.drifted(
                                model.drift(
                                    ArrivalLog.days(100 + seed, 21, 22 + seed % 7, 1000, USERS)))
                            .isEmpty()))
        .isEmpty();
    assertThat(ArrivalLog.drifted(model.drift(ArrivalLog.days(2, 21, 23, 300_000, USERS))))
        .isEmpty();
  }

  @Test
  void aColumnsFactorIsWhatItDoesToThePredictedRate() {
    Dataset<Row> fresh = ArrivalLog.days(3, 21, 22, 4000, USERS);
    ToDoubleFunction<Dataset<Row>> odds =
        rows -> {
          double rate = Arrays.stream(Funnels.last(model, rows)).average().orElseThrow();
          return rate / (1 - rate);
        };
    for (List<String> change :
        List.of(List.of("price", "price * 100"), List.of("relevance", "double(null)"))) {
      Dataset<Row> broken = fresh.withColumn(change.get(0), expr(change.get(1)));
      assertThat(
              model.drift(broken).first().<Double>getAs("oddsFactor")
                  * odds.applyAsDouble(fresh)
                  / odds.applyAsDouble(broken))
          .isCloseTo(1, within(0.06));
    }
  }

  @Test
  void theDistanceIsHellingersAndRowsCountByTheirWeight() {
    String table = "select * from values %s as t(x, seen, bought)";
    FunnelModel counted =
        new FunnelClassifier()
            .setCountCols("seen", "bought")
            .fit(
                Sparks.session()
                    .sql(
                        table.replace("%s", "('a', 9000, 90), ('b', 1000, 50), (null, 2500, 25)")));
    Dataset<Row> rows = Sparks.session().sql(table.replace("%s", "('a', 500, 1), ('b', 500, 1)"));
    for (Dataset<Row> given : List.of(rows, rows.drop("bought"))) {
      Row line = counted.drift(given).first();
      assertThat(line.<Double>getAs("trainingMissing")).isCloseTo(0.2, within(1e-12));
      assertThat(line.<Double>getAs("distance"))
          .isCloseTo(Math.sqrt(1 - Math.sqrt(0.72 * 0.5) - Math.sqrt(0.08 * 0.5)), within(1e-12));
    }
  }

  @Test
  @Tag("slow")
  void aRefreshAcceptsAChangeAndTheNextIsStillFlagged(@TempDir Path folder) throws IOException {
    UnaryOperator<Dataset<Row>> changed =
        rows ->
            rows.withColumn("price", expr("price * 100"))
                .withColumn("channel", expr("upper(channel)"));
    Dataset<Row> later = changed.apply(day(23));
    assertThat(ArrivalLog.drifted(model.drift(later)))
        .containsExactlyInAnyOrder("price", "channel");
    new FunnelClassifier()
        .setInitialModel(model)
        .fit(changed.apply(ArrivalLog.days(4, 22, 23, 1000, USERS)))
        .save(folder.resolve("m").toString());
    FunnelModel refreshed = FunnelModel.load(folder.resolve("m").toString());
    assertThat(ArrivalLog.drifted(refreshed.drift(later))).isEmpty();
    assertThat(
            ArrivalLog.drifted(
                refreshed.drift(
                    later
                        .withColumn("price", expr("price / 3"))
                        .withColumn("channel", expr("concat(channel, 2)")))))
        .containsExactlyInAnyOrder("price", "channel");
  }

  @Test
  void rowsOfAFewGroupsCountAsFew() {
    // Each of 6 towns has its own prices, and 6 others have theirs.
    IntFunction<Dataset<Row>> towns =
        first ->
            Sparks.session()
                .range(3000)
                .selectExpr(
                    "id % 6 + " + first + " as town",
                    "(id % 6 + " + first + ") * 7 % 12 as price",
                    "int(id % 11 = 0) as stage");
    FunnelModel grouped =
        new FunnelClassifier().setStageCol("stage").setGroupCol("town").fit(towns.apply(0));
    assertThat(ArrivalLog.drifted(grouped.drift(towns.apply(3)))).isEmpty();
    FunnelModel plain =
        new FunnelClassifier().setStageCol("stage").setDropCols("town").fit(towns.apply(0));
    assertThat(ArrivalLog.drifted(plain.drift(towns.apply(3)))).containsExactly("price");
  }

  @Test
  void aCrowdInOneGroupOrOneHeavyRowHidesNoBreak() {
    Dataset<Row> rows =
        Sparks.session()
            .range(2000)
            .selectExpr(
                "if(id % 2 = 0, 0, id) as visitor",
                "concat('c', id % 5) as channel",
                "if(id = 0, 1e5, 100) as seen",
                "int(id % 11 = 0) as bought");
    FunnelModel grouped =
        new FunnelClassifier()
            .setStageCol("bought")
            .setGroupCol("visitor")
            .setDropCols("seen")
            .fit(rows);
    assertThat(
            ArrivalLog.drifted(
                grouped.drift(rows.withColumn("channel", expr("replace(channel, 'c0', 'mail')")))))
        .containsExactly("channel");
    FunnelModel counted =
        new FunnelClassifier().setCountCols("seen", "bought").setDropCols("visitor").fit(rows);
    assertThat(
            ArrivalLog.drifted(counted.drift(rows.withColumn("channel", expr("upper(channel)")))))
        .containsExactly("channel");
  }

  @Test
  void aReportsDriftAndDatesIncludeJourneysThatHaveClosedNowhere() {
    Dataset<Row> open =
        day(22)
            .withColumn("price", expr("100 * price"))
            .withColumn("stage", expr("'0 (open from 1)'"));
    assertThat(
            model.toHtml(
                "",
                open.unionByName(day(21).withColumn("stage", expr("string(int(member))"))),
                null))
        .contains("2,000 rows from 2025-01-27 to 2025-01-28", "has drifted: 'price'");
  }

  @Test
  @Tag("slow")
  void tagsWordsKeysDatesFieldsAndVectorsAreJudgedToo() {
    LongFunction<Dataset<Row>> rows =
        seed ->
            RichLog.ALL
                .rows(seed, 3000)
                .withColumn("shop", expr("struct(device)"))
                .withColumn(
                    "pair",
                    org.apache.spark.ml.functions.array_to_vector(
                        expr("array(price, length(query))")))
                .drop("device", "price");
    FunnelModel rich = new FunnelClassifier().setStageCol("stage").fit(rows.apply(1));
    Dataset<Row> fresh = rows.apply(2);
    assertThat(ArrivalLog.drifted(rich.drift(fresh))).isEmpty();
    Map.of(
            "tags",
            "transform(tags, tag -> concat('new', tag))",
            "query",
            "replace(query, 'w', 'v')",
            "signup",
            "string(date_sub(signup, 300))",
            "shop",
            "struct('tv' as device)",
            "props",
            "map_filter(props, (key, value) -> key != 'plan')")
        .forEach(
            (column, change) ->
                assertThat(ArrivalLog.drifted(rich.drift(fresh.withColumn(column, expr(change)))))
                    .singleElement()
                    .asString()
                    .startsWith(column));
    assertThat(rich.evaluate(fresh, "shop.device").count()).isEqualTo(3 * 2);
    assertThat(rich.evaluate(fresh, "props.plan").count()).isEqualTo(3 * 2);
  }

  @ParameterizedTest
  @ValueSource(strings = {"3", "4"})
  void anEarlierReleasesModelGivesWhatItCanAndSaysSo(String version) {
    FunnelModel old = FunnelModel.load("src/test/resources/formats/" + version + "/funnel");
    Dataset<Row> rows =
        Sparks.session()
            .read()
            .option("header", true)
            .csv("src/test/resources/formats/" + version + "/funnel.csv");
    Dataset<Row> drift =
        old.drift(
            rows.crossJoin(Sparks.session().range(30).toDF("copy"))
                .withColumn("price", expr("string(1e6 + copy)")));
    Row price = line(drift, "price");
    assertThat(price.<Boolean>getAs("drifted")).isTrue();
    assertThat(price.<Double>getAs("outOfRange")).isEqualTo(1);
    assertThat(price.<Double>getAs("oddsFactor")).isPositive();
    assertThat(price.<Double>getAs("distance")).isNull();
    assertThat(price.<String>getAs("note")).contains("saved without");
  }
}
