package prestoml.monitor;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.expr;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import prestoml.FunnelClassifier;
import prestoml.FunnelEvaluator;
import prestoml.FunnelModel;
import prestoml.data.Table;
import prestoml.metrics.Scores;
import prestoml.testing.Sparks;
import prestoml.testing.VisitLog;

class EvaluationTest {
  private static FunnelModel model;
  private static Dataset<Row> later;

  @BeforeAll
  static void train() {
    model = VisitLog.classifier().fit(VisitLog.STEADY.days(1, 0, 7, 400));
    later =
        VisitLog.STEADY
            .days(2, 7, 21, 300)
            .withColumn("best", expr("truth[2]"))
            .withColumn("flat", expr("0.05"));
  }

  private static List<Row> lines(Dataset<Row> table, String stage, String scores) {
    return table.collectAsList().stream()
        .filter(row -> row.getString(1).equals(stage) && row.getString(2).equals(scores))
        .toList();
  }

  @Test
  void aSegmentsMetricsAreTheEvaluatorsOfItsRows() {
    Row line = lines(model.evaluate(later, "CHANNEL"), "2", "model").get(3);
    Dataset<Row> own = model.transform(later.filter("channel = 'c3'")).localCheckpoint();
    assertThat(line.<String>getAs("segment")).isEqualTo("c3");
    assertThat(line.<Long>getAs("rows")).isEqualTo(own.count());
    assertThat(line.<Double>getAs("events")).isEqualTo((double) own.filter("stage >= 2").count());
    for (String metric : Scores.NAMES.subList(2, Scores.NAMES.size())) {
      assertThat(line.<Double>getAs(metric))
          .as(metric)
          .isCloseTo(
              new FunnelEvaluator()
                  .setLabelCol("stage")
                  .setStage(2)
                  .setMetricName(metric)
                  .evaluate(own),
              within(1e-10));
    }
  }

  @Test
  void periodsFollowTheModelsTimeUnlessAColumnHasTheirName() {
    Function<Dataset<Row>, List<String>> segments =
        table ->
            lines(table, "1", "model").stream()
                .map(row -> row.getString(0) + " " + row.getLong(3))
                .toList();
    assertThat(segments.apply(model.evaluate(later, "week")))
        .containsExactly("2025-01-13 2100", "2025-01-20 2100");
    assertThat(segments.apply(model.evaluate(later, "month"))).containsExactly("2025-01 4200");
    assertThat(
            segments.apply(
                model.evaluate(
                    later.withColumn(
                        "week",
                        expr("if(`time` < '2025-01-14', 10, if(`time` < '2025-01-15', null, 9))")),
                    "week")))
        .containsExactly("9 3600", "10 300", "(missing) 300");
  }

  @Test
  @Tag("slow")
  void theVerdictNamesWhoeverWins() {
    Dataset<Row> table =
        model.evaluate(
            later.withColumn("oracle", expr("if(stage = 3, 0.5, 0.001)")), "", "flat", "oracle");
    assertThat(lines(table, "3", "flat").get(0).<String>getAs("verdict"))
        .startsWith("The model predicts '3' better than 'flat'");
    assertThat(lines(table, "3", "oracle").get(0).<String>getAs("verdict"))
        .startsWith("'oracle' predicts '3' better than the model");
    Dataset<Row> scored = model.copy(ParamMap.empty()).setFlatOutput(true).transform(later);
    assertThat(
            lines(model.evaluate(scored, null, "reach_3"), "3", "reach_3")
                .get(0)
                .<String>getAs("verdict"))
        .contains("too close");
    assertThat(
            lines(model.evaluate(later.filter("stage < 3"), null, "best"), "3", "best")
                .get(0)
                .<String>getAs("verdict"))
        .contains("too few events");
  }

  @Test
  void aRivalMustHoldAChanceForEveryRow() {
    Map.of(
            "best * 100",
            "outside 0 to 1",
            "if(member, null, best)",
            "none is dropped",
            "channel",
            "not a number")
        .forEach(
            (cells, message) ->
                assertThatThrownBy(
                        () -> model.evaluate(later.withColumn("old", expr(cells)), null, "old"))
                    .isInstanceOf(IllegalArgumentException.class)
                    .hasMessageContaining(message));
    assertThatThrownBy(() -> model.evaluate(later, "country"))
        .hasMessageContaining("no column 'country'");
    List<String> warnings = new ArrayList<>();
    model
        .monitor()
        .evaluate(
            Table.of("rows", later.withColumn("old", expr("round(best, 1)"))),
            new Monitor.Request(Optional.empty(), List.of("old")),
            warnings::add);
    assertThat(warnings).anyMatch(own -> own.contains("exactly 0"));
  }

  @Test
  void openJourneysCountOnlyAtTheirClosedStages() {
    Dataset<Row> open =
        later.withColumn(
            "stage",
            expr(
                "if(`time` < '2025-01-20', string(stage), concat(least(stage, 1), ' (open from 2)'))"));
    Dataset<Row> table = model.evaluate(open);
    assertThat(table.select("rows", "events").collectAsList())
        .containsExactly(
            RowFactory.create(4200L, (double) later.filter("stage >= 1").count()),
            RowFactory.create(
                2100L, (double) later.filter("stage >= 2 and `time` < '2025-01-20'").count()),
            RowFactory.create(
                2100L, (double) later.filter("stage >= 3 and `time` < '2025-01-20'").count()));
    assertThat(model.evaluate(open.filter(col("time").geq("2025-01-20"))).collectAsList())
        .extracting(row -> row.getLong(3))
        .containsExactly(2100L, 0L, 0L);
  }

  @Test
  void manySegmentsTakeNoMoreReadsAndTheSmallestArePooled() throws Exception {
    JavaSparkContext spark = Sparks.context();
    List<Integer> jobs = new ArrayList<>();
    List<Row> lines = List.of();
    for (String segment :
        List.of("'one'", "if(member, 'members', string(pmod(hash(price), 900)))")) {
      spark.setJobGroup(segment, segment);
      lines = lines(model.evaluate(later.withColumn("part", expr(segment)), "part"), "1", "model");
      spark.clearJobGroup();
      spark.sc().listenerBus().waitUntilEmpty();
      jobs.add(spark.statusTracker().getJobIdsForGroup(segment).length);
    }
    assertThat(jobs.get(1)).isPositive().isCloseTo(jobs.get(0), within(3));
    assertThat(lines)
        .hasSize(Segments.MOST)
        .extracting(row -> row.getString(0))
        .endsWith("members", "(other)");
    assertThat(lines.stream().mapToLong(row -> row.getLong(3)).sum()).isEqualTo(4200);
  }

  @Test
  void countsGiveWhatTheirEventsDoOneByOne() {
    Dataset<Row> counts =
        Sparks.session()
            .sql("select * from values ('a', 900, 90), ('b', 100, 30) as t(x, seen, bought)");
    FunnelModel counted = new FunnelClassifier().setCountCols("seen", "bought").fit(counts);
    Row line = counted.evaluate(counts, "x").collectAsList().get(1);
    assertThat(List.of(line.<Double>getAs("weight"), line.<Double>getAs("events")))
        .containsExactly(100.0, 30.0);
    // scipy.stats.binomtest(30, 100).proportion_ci()
    assertThat(line.<Double>getAs("predicted") / line.<Double>getAs("predictedOverObservedHigh"))
        .isCloseTo(0.212406420, within(1e-8));
  }
}
