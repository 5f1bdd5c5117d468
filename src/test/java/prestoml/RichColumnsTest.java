package prestoml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.MapType;
import org.apache.spark.sql.types.StructField;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import prestoml.data.Table;
import prestoml.data.plan.LevelLimit;
import prestoml.data.profile.ScoringChecks;
import prestoml.feature.CrossTerm;
import prestoml.feature.FeatureMap;
import prestoml.model.ScoringModel;
import prestoml.scoring.Scorer;
import prestoml.spark.sql.Names;
import prestoml.testing.Funnels;
import prestoml.testing.Logged;
import prestoml.testing.Naive;
import prestoml.testing.RichLog;
import prestoml.testing.Sparks;

/** One model with every kind of term, through every door. */
class RichColumnsTest {
  private static final Dataset<Row> ROWS = RichLog.ALL.rows(1, 5000);
  private static final Dataset<Row> NEW = RichLog.ALL.rows(2, 200);
  private static final FunnelModel MODEL =
      RichLog.classifier().setDecreasingCols("price").fit(ROWS);

  @TempDir Path folder;

  private static double[] served(FunnelModel model, Dataset<Row> rows) {
    Scorer scorer = Scorer.fromJson(model.toJson());
    return rows.collectAsList().stream()
        .mapToDouble(
            row -> {
              Map<String, Object> record = Funnels.record(row);
              for (StructField field : row.schema().fields()) {
                int at = row.fieldIndex(field.name());
                if (field.dataType() instanceof MapType) {
                  record.put(field.name(), row.getJavaMap(at));
                } else if (field.dataType() instanceof ArrayType) {
                  record.put(field.name(), row.getList(at));
                }
              }
              return scorer.score(record).reachProbabilities()[1];
            })
        .toArray();
  }

  private static Dataset<Row> with(Dataset<Row> rows, String column, String expression) {
    return rows.withColumn(column, functions.expr(expression));
  }

  @Test
  void theSummarySaysHowEachColumnWasRead() {
    Map<String, String> uses = MODEL.summary().columnUses();
    assertThat(uses)
        .containsEntry("tags", "list with 100 tags")
        .containsEntry("props", "properties")
        .containsEntry("props.seats", "amount, as a curve");
    assertThat(uses.get("query")).startsWith("text with");
    assertThat(uses.get("signup")).contains("the days from them to 'visit'");
    assertThat(uses.get("price")).endsWith("never rises");
    assertThat(MODEL.summary().warnings()).isEmpty();
    assertThat(MODEL.fitted().features().terms())
        .filteredOn(CrossTerm.class::isInstance)
        .singleElement()
        .matches(term -> term.size() == 180);
  }

  @Test
  void everyDoorReadsEveryFormAlike() throws IOException {
    double[] expected = Funnels.last(MODEL, NEW);
    MODEL.save(folder.resolve("m").toString());
    FunnelModel loaded = FunnelModel.load(folder.resolve("m").toString());
    Dataset<Row> asText =
        with(
            with(
                with(NEW, "tags", "upper(array_join(reverse(tags), '; '))"),
                "props",
                "to_json(props)"),
            "signup",
            "date(signup)");
    for (Dataset<Row> rows : List.of(NEW, asText)) {
      assertThat(Funnels.last(loaded, rows)).containsExactly(expected, within(1e-12));
      assertThat(served(loaded, rows)).containsExactly(expected, within(1e-12));
    }
    assertThat(Funnels.last(MODEL, with(NEW, "props", "map_entries(props)")))
        .containsExactly(expected, within(1e-12));
  }

  @Test
  void intervalsAndExplanationsHoldThePrediction() {
    FunnelModel model = MODEL.copy(ParamMap.empty()).setIntervalLevel(0.9).setExplanationCol("why");
    for (Row row : model.transform(NEW).collectAsList()) {
      double reach = row.<Vector>getAs("reachProbability").apply(1);
      assertThat(reach)
          .isStrictlyBetween(
              row.<Vector>getAs("reachLow").apply(1), row.<Vector>getAs("reachHigh").apply(1));
      double sum =
          row.<Row>getList(row.fieldIndex("why")).stream()
              .filter(part -> part.getString(1).equals("2"))
              .mapToDouble(part -> part.getDouble(2))
              .sum();
      assertThat(Naive.sigmoid(sum)).isCloseTo(reach, within(1e-9));
    }
    Row tag = MODEL.effects().filter("`column` = 'tags' and level = 't0' and stage = '1'").first();
    assertThat(1.2).isBetween(tag.<Double>getAs("low") - 0.15, tag.<Double>getAs("high") + 0.15);
    assertThat(MODEL.toHtml("Rich")).contains("query (words)", "signup (days since)", "props.plan");
  }

  private static void assertNeverRises(FunnelModel model) {
    Dataset<Row> prices = Sparks.session().range(400).selectExpr("exp(id / 30 - 4) as price");
    List<Row> rows =
        model
            .transform(
                NEW.limit(8)
                    .drop("price")
                    .withColumn("row", functions.monotonically_increasing_id())
                    .crossJoin(prices))
            .sort("row", "price")
            .select("row", "reachProbability")
            .collectAsList();
    for (int i = 1; i < rows.size(); i++) {
      for (int k = 0; k < 2 && rows.get(i).getLong(0) == rows.get(i - 1).getLong(0); k++) {
        assertThat(rows.get(i).<Vector>getAs(1).apply(k))
            .isLessThanOrEqualTo(rows.get(i - 1).<Vector>getAs(1).apply(k) + 1e-14);
      }
    }
    assertThat(rows.get(399).<Vector>getAs(1).apply(1))
        .isLessThan(0.7 * rows.get(0).<Vector>getAs(1).apply(1));
  }

  @Test
  void aHigherPriceNeverPredictsMore() {
    assertNeverRises(MODEL);
  }

  /** The new prices lie beyond both ends of the old, where the dearest sell best. */
  @Test
  @Tag("slow")
  void aRefreshGrowsEachTermAndKeepsTheLimit() {
    Dataset<Row> rows = RichLog.ALL.rows(3, 800);
    rows = with(rows, "price", "case when ad = 'a1' then if(stage = 2, 3000, 0.1) else price end");
    rows =
        with(
            with(
                with(rows, "tags", "concat(tags, array('new'))"),
                "query",
                "concat(query, ' fresh')"),
            "site",
            "if(site = 's0', 's99', site)");
    FunnelModel refreshed =
        new FunnelClassifier().setInitialModel(MODEL).setAllowRepeats(true).fit(rows);
    assertThat(refreshed.fitted().features().featureNames())
        .contains("tags=new", "query (words)=fresh", "price (ramp 2)")
        .anyMatch(name -> name.matches(".* x .*=.*s99.*"));
    assertThat(refreshed.summary().columnUses()).containsEntry("tags", "list with 101 tags");
    assertNeverRises(refreshed);
    assertThat(served(refreshed, NEW)).containsExactly(Funnels.last(refreshed, NEW), within(1e-12));
    assertThatThrownBy(
            () ->
                new FunnelClassifier()
                    .setInitialModel(MODEL)
                    .fit(with(ROWS, "props", "to_json(props)")))
        .hasMessageContaining("these very rows");
    assertThatThrownBy(
            () ->
                new FunnelClassifier()
                    .setInitialModel(MODEL)
                    .setDecreasingCols("props.seats")
                    .fit(NEW))
        .hasMessageContaining("decreasingCols cannot change");
  }

  @Test
  @Tag("slow")
  void aRefreshIsNearlyOneFitAndPartitionsDoNotMatter() {
    Dataset<Row> more = RichLog.ALL.rows(4, 5000);
    double[] whole =
        Funnels.last(RichLog.classifier().setDecreasingCols("price").fit(ROWS.union(more)), NEW);
    double[] refreshed =
        Funnels.last(
            new FunnelClassifier().setInitialModel(MODEL).setAllowRepeats(true).fit(more), NEW);
    assertThat(Vectors.sqdist(Vectors.dense(refreshed), Vectors.dense(whole)))
        .isLessThan(
            0.2 * Vectors.sqdist(Vectors.dense(Funnels.last(MODEL, NEW)), Vectors.dense(whole)));
    FunnelModel spread =
        Sparks.distributed(
            () -> RichLog.classifier().setDecreasingCols("price").fit(ROWS.repartition(5)));
    assertThat(Funnels.last(spread, NEW)).containsExactly(Funnels.last(MODEL, NEW), within(1e-4));
  }

  @Test
  void theChanceFromEachStageIsCalibratedOnTheRowsThatReachedIt() {
    FunnelModel given = MODEL.copy(ParamMap.empty()).setCurrentStageCol("now");
    Dataset<Row> reached = with(RichLog.ALL.rows(5, 12_000).filter("stage > 0"), "now", "1");
    double[] chances = Funnels.last(given, reached);
    List<Row> stages = reached.select("stage").collectAsList();
    for (boolean high : List.of(false, true)) {
      int[] half =
          IntStream.range(0, chances.length).filter(i -> high == (chances[i] > 0.45)).toArray();
      assertThat(Arrays.stream(half).mapToDouble(i -> chances[i]).average().orElseThrow())
          .isCloseTo(
              Arrays.stream(half).map(i -> stages.get(i).getInt(0) - 1).average().orElseThrow(),
              within(0.04));
    }
  }

  @Test
  void theChanceFromHereIsARatioOfReaches() {
    Scorer scorer = Scorer.fromJson(MODEL.toJson());
    Dataset<Row> rows = with(with(NEW, "props", "to_json(props)"), "tags", "to_json(tags)");
    for (Row row :
        MODEL.copy(ParamMap.empty()).setCurrentStageCol("stage").transform(rows).collectAsList()) {
      Scorer.Prediction plain = scorer.score(Funnels.record(row));
      double[] reach = plain.reachProbabilities();
      int stage = row.getAs("stage");
      double[] expected =
          stage == 0 ? reach : new double[] {1, stage == 2 ? 1 : reach[1] / reach[0]};
      assertThat(row.<Vector>getAs("reachProbability").toArray())
          .containsExactly(expected, within(1e-12));
      assertThat(plain.given(stage).probabilities())
          .containsExactly(
              new double[] {1 - expected[0], expected[0] - expected[1], expected[1]},
              within(1e-12));
      assertThat(Arrays.stream(row.<Vector>getAs("rawPrediction").toArray()))
          .allMatch(Double::isFinite);
    }
  }

  @Test
  void aCurrentStageMustBeOneOfTheModels() {
    FunnelModel given = MODEL.copy(ParamMap.empty()).setCurrentStageCol("now");
    for (String cell : List.of("3", "'lost'", "string(null)")) {
      assertThatThrownBy(() -> Funnels.last(given, with(NEW, "now", cell)))
          .hasStackTraceContaining("'now' holds");
    }
    assertThatThrownBy(() -> given.transform(NEW)).hasMessageContaining("no column 'now'");
    assertThatThrownBy(() -> given.setIntervalLevel(0.9).transform(with(NEW, "now", "1")))
        .hasMessageContaining("do not go with a current stage");
  }

  private static FunnelSummary summary(FunnelClassifier classifier, String... columns) {
    return classifier
        .fit(
            ROWS.limit(600)
                .selectExpr(
                    Stream.concat(Stream.of("stage", "device"), Stream.of(columns))
                        .toArray(String[]::new)))
        .summary();
  }

  @Test
  void aParamOverrulesEachGuess() {
    assertThat(
            summary(
                    RichLog.classifier()
                        .setCategoricalCols("list", "json")
                        .setTagCols("two")
                        .setTextCols("joined"),
                    "array_join(tags, ';') as list",
                    "to_json(props) as json",
                    "concat(site, ',', ad) as two",
                    "concat(site, '-', ad) as joined")
                .columnUses())
        .hasEntrySatisfying("list", use -> assertThat(use).startsWith("category"))
        .hasEntrySatisfying("json", use -> assertThat(use).startsWith("category"))
        .containsEntry("two", "list with 27 tags, split at ','")
        .hasEntrySatisfying("joined", use -> assertThat(use).startsWith("text with 27 words"));
  }

  @Test
  void aDateAfterTheRowsOwnIsALeakUnlessItIsKnownBeforehand() {
    String[] columns = {
      "visit",
      "if(stage = 2 and ad < 'a3', date_add(date(visit), 2), date(signup)) as updated",
      "if(ad < 'a3', signup, null) as joined"
    };
    FunnelSummary summary = summary(RichLog.classifier(), columns);
    assertThat(summary.warnings())
        .singleElement()
        .asString()
        .contains("'updated' is later than the rows' time, 'visit'", "dateCols");
    assertThat(summary.columnUses().get("updated")).startsWith("not used");
    assertThat(summary.columnUses().get("joined")).contains("the days from them");
    assertThat(
            summary(
                    RichLog.classifier().setDateCols("ahead"),
                    "visit",
                    "date_add(date(visit), datediff(visit, signup)) as ahead")
                .columnUses()
                .get("ahead"))
        .contains("the days from them");
  }

  @Test
  void theDayOnWhichADealClosedIsNotItsTime() {
    assertThat(
            summary(RichLog.classifier(), "signup as created", "visit as close_date")
                .columnUses()
                .get("close_date"))
        .startsWith("not used: is later");
    FunnelSummary doubtful =
        summary(RichLog.classifier(), "signup as founded", "visit as signup_time");
    assertThat(doubtful.columnUses().get("signup_time")).contains("the rate moves");
    assertThat(doubtful.warnings())
        .singleElement()
        .asString()
        .contains("'signup_time' is taken for the rows' own time", "timeCol");
  }

  @Test
  void scoringWarnsOfADateFromTheFuture() {
    Dataset<Row> rows = with(NEW, "signup", "date_add(date(visit), 1)");
    List<String> told = new ArrayList<>();
    ScoringModel model = MODEL.fitted().scoringModel(false);
    for (Dataset<Row> own : List.of(NEW, rows)) {
      ScoringChecks.read(
              Table.of("new", Names.lifted(own, model.features().columns())),
              model.features().columns(),
              model.features().domains(),
              told::add)
          .adapt(model);
    }
    for (List<String> warnings :
        List.of(
            told,
            Logged.during(() -> Funnels.last(MODEL, rows)),
            Logged.during(() -> served(MODEL, rows)))) {
      assertThat(warnings)
          .filteredOn(warning -> warning.contains("'signup' has dates after"))
          .isNotEmpty();
    }
    assertThat(told).containsOnlyOnce(told.get(told.size() - 1));
  }

  @Test
  void idsAreNoAmountsThoughTheyReadAsSuch() {
    assertThat(
            summary(
                    RichLog.classifier(),
                    "array_join(transform(tags, tag -> 100 + int(substr(tag, 2))), ',') as seen",
                    "format_number(int(price * price * 1000), 0) as revenue",
                    "concat(length(query), '.1727') as user_pseudo_id")
                .columnUses())
        .hasEntrySatisfying("seen", use -> assertThat(use).startsWith("list"))
        .hasEntrySatisfying("revenue", use -> assertThat(use).startsWith("amount"))
        .hasEntrySatisfying("user_pseudo_id", use -> assertThat(use).startsWith("category"));
  }

  @Test
  void anInnerObjectIsDroppedWhole() {
    assertThat(
            summary(
                    RichLog.classifier().setDropCols("json.geo"),
                    "to_json(struct(site, struct(ad, price) as geo)) as json")
                .columnUses())
        .containsKey("json.site")
        .doesNotContainKey("json.geo.ad");
  }

  @Test
  void aRefreshSaysThatItCannotAddKeys() {
    FunnelModel first =
        RichLog.classifier().fit(NEW.selectExpr("stage", "price", "string(null) as json"));
    FunnelModel second =
        new FunnelClassifier()
            .setInitialModel(first)
            .fit(ROWS.limit(300).selectExpr("stage", "price", "to_json(props) as json"));
    assertThat(second.inputColumns()).containsExactly("price");
    assertThat(second.summary().warnings())
        .anyMatch(warning -> warning.contains("'json' now holds properties"));
  }

  @Test
  void aLimitTheWrongWayRoundIsWarnedOfAndIsNoChangeBetweenStages() {
    FunnelModel model =
        RichLog.classifier().setFeatureCols("price", "device").setIncreasingCols("price").fit(ROWS);
    assertThat(model.summary().warnings())
        .singleElement()
        .asString()
        .contains("against the limit on the direction of 'price'");
    assertThat(model.changes().filter("changed").count()).isZero();
  }

  @Test
  void predictWarnsOfNewTextsOnlyIfTheyAreMany() {
    FeatureMap features = MODEL.fitted().features();
    for (String chosen : List.of("ad = 'a1'", "ad < 'a5'")) {
      List<String> told = new ArrayList<>();
      Dataset<Row> rows =
          Names.lifted(
              with(NEW, "query", "if(" + chosen + ", 'unheard of', query)"), features.columns());
      ScoringChecks.read(Table.of("new", rows), features.columns(), features.domains(), told::add)
          .warnOutside(source -> source);
      assertThat(told)
          .hasSize(chosen.contains("<") ? 1 : 0)
          .allMatch(warning -> warning.contains("'query'"));
    }
  }

  @Test
  void aDateInAnotherZoneBesideItsTimeIsNoLeak() {
    String time = "timestamp(visit) + make_dt_interval(0, int(price) % 24)";
    FunnelSummary summary =
        summary(
            RichLog.classifier().setTimeCol("at"),
            time + " as at",
            "date(" + time + " + interval 9 hours) as day");
    assertThat(summary.warnings()).isEmpty();
    assertThat(summary.columnUses()).containsEntry("day", "weekday of times");
  }

  @Test
  void aTagThatGivesTheOutcomeAwayIsNamed() {
    assertThat(
            summary(
                    RichLog.classifier(),
                    "if(stage = 2, concat(tags, array('buyer')), tags) as tags")
                .warnings())
        .singleElement()
        .asString()
        .contains("it has 'buyer'");
  }

  @Test
  void tokensAndCrossesKeepToTheLimitOnLevels() {
    Sparks.session().conf().set(LevelLimit.SETTING, "150");
    try {
      for (String[] columns :
          List.of(new String[] {"tags", "query"}, new String[] {"site", "ad"})) {
        FunnelModel model = RichLog.classifier().setFeatureCols(columns).fit(ROWS);
        assertThat(model.fitted().features().size()).isBetween(100, 150);
      }
    } finally {
      Sparks.session().conf().unset(LevelLimit.SETTING);
    }
  }

  @Test
  void whatCannotBeMeantIsRefusedByName() {
    assertThatThrownBy(() -> RichLog.classifier().setDropCols("props.seets").fit(NEW))
        .hasMessageContaining("'props.seets', and no row has such a key");
    assertThatThrownBy(
            () ->
                RichLog.classifier().setIncreasingCols("price").setDecreasingCols("price").fit(NEW))
        .hasMessageContaining("in both increasingCols and decreasingCols");
    assertThatThrownBy(() -> RichLog.classifier().setIncreasingCols("site").fit(NEW))
        .hasMessageContaining("Only an amount");
    assertThatThrownBy(() -> RichLog.classifier().setTagCols("site").setTextCols("site").fit(NEW))
        .hasMessageContaining("'site' can be only one of");
    assertThatThrownBy(
            () ->
                RichLog.classifier()
                    .fit(with(NEW, "props", "left(to_json(props), if(ad = 'a1', 9, 99))")))
        .hasMessageContaining("'props' holds '{\"");
  }
}
