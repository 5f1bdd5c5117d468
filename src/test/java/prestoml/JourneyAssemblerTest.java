package prestoml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import org.apache.spark.ml.Pipeline;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.PipelineStage;
import org.apache.spark.ml.feature.VectorAssembler;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.StructType;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import prestoml.simulation.Simulations;
import prestoml.testing.Funnels;
import prestoml.testing.Sparks;

class JourneyAssemblerTest {
  private static final String[] STAGES = {"saw", "clicked", "carted", "bought"};

  private static JourneyAssembler visits() {
    return new JourneyAssembler()
        .setEventCol("event")
        .setStageOrder("view|page", "cart", "order")
        .setIdCols("user", "day")
        .setTimeCol("time")
        .setWindows("cart=1h", "order=1d");
  }

  private static JourneyAssembler clicks() {
    return new JourneyAssembler()
        .setEventCol("event")
        .setStageOrder(STAGES)
        .setIdCols("impression_id")
        .setTimeCol("time");
  }

  private static Dataset<Row> log(List<String> events, int partitions) {
    return Sparks.session()
        .createDataFrame(
            events.stream().map(line -> RowFactory.create((Object[]) line.split(",", -1))).toList(),
            StructType.fromDDL(
                "user string, day string, time string, event string, note string, revenue string"))
        .repartition(partitions);
  }

  @Test
  void eachRuleHoldsInAnyOrderOfTheEvents() {
    List<String> events =
        new ArrayList<>(
            List.of(
                "a,1,2024-01-01 10:00,view,first,",
                "a,1,2024-01-01 10:05,view,knows more,",
                "a,1,2024-01-01T11:30+01:00,cart,,",
                "a,1,2024-01-01 10:40,cart,,",
                "a,1,1704189600,order,,9",
                "a,2,2024-01-01 10:00,Page,late cart,",
                "a,2,2024-01-01 11:01,cart,,",
                "a,2,2024-01-01 09:00,order,,9",
                "b,1,2024-01-01 10:00,view,skips,",
                "b,1,2024-01-01 12:00,order,,9",
                "b,1,2024-01-01 12:00,scroll,,",
                "c,1,2024-01-01 10:00,cart,headless,",
                ",1,2024-01-01 10:00,view,nobody,",
                "d,1,2024-01-03 10:00,view,early buyer,",
                "d,1,2024-01-03 10:10,cart,,",
                "d,1,2024-01-03 10:20,order,,9",
                "e,1,2024-01-03 10:00,view,idle,",
                "f,1,2024-01-03 12:00,view,newest,"));
    Sparks.session().conf().set("spark.sql.session.timeZone", "UTC");
    try {
      for (int partitions = 1; partitions < 4; partitions++) {
        Collections.shuffle(events, new Random(partitions));
        assertThat(
                visits().transform(log(events, partitions)).collectAsList().stream()
                    .map(row -> row.getAs("note") + ": " + row.getAs("stage")))
            .containsExactlyInAnyOrder(
                "first: order",
                "late cart: view|page",
                "skips: order",
                "early buyer: cart (open from order)",
                "idle: view|page (open from order)",
                "newest: view|page (open from cart)");
      }
      assertThat(visits().describe(log(events, 2)))
          .contains(
              "Read 18 events of 7 journeys",
              "1 event that is of a kind outside the funnel ('scroll')",
              "1 event that has no id",
              "2 events that repeat",
              "1 event that comes before",
              "1 event that comes after its window",
              "1 journey that has no 'view|page'",
              "3 journeys are still open",
              "can fill them: 'revenue'");
      assertThat(
              visits()
                  .setLogEnd("2024-01-01 11:30")
                  .transform(log(events, 2))
                  .collectAsList()
                  .stream()
                  .map(row -> row.getAs("note") + ": " + row.getAs("stage")))
          .containsExactlyInAnyOrder(
              "first: cart (open from order)",
              "late cart: view|page (open from order)",
              "skips: view|page (open from order)");
    } finally {
      Sparks.session().conf().unset("spark.sql.session.timeZone");
    }
  }

  @Test
  @Tag("slow")
  void withoutTimesTheFirstEventDoesNotDependOnTheOrder() {
    JourneyAssembler untimed =
        new JourneyAssembler().setEventCol("event").setStageOrder("view", "cart").setIdCols("user");
    assertThat(untimed.transform(log(List.of("a,1,,view,x,", "a,1,,view,y,"), 1)).collectAsList())
        .isEqualTo(
            untimed.transform(log(List.of("a,1,,view,y,", "a,1,,view,x,"), 1)).collectAsList());
    assertThat(untimed.describe(log(List.of("a,1,,view,y,", "a,1,,view,x,"), 1)))
        .contains("give timeCol");
  }

  @Test
  void aMissingOrDoubtfulTimeIsRefused() {
    assertThatThrownBy(
            () -> visits().transform(log(List.of("a,1,2024-01-01,view,,", "a,1,,cart,,"), 1)))
        .hasMessageContaining("has no time in column 'time'");
    Dataset<Row> doubtful = log(List.of("a,1,01/02/2024,view,,", "b,1,02/01/2024,view,,"), 1);
    assertThatThrownBy(() -> visits().transform(doubtful)).hasMessageContaining("dateOrder");
    assertThat(
            visits()
                .setDateOrder("dmy")
                .transform(doubtful)
                .filter("stage = 'view|page'")
                .first()
                .getString(0))
        .isEqualTo("b");
  }

  private static double purchases(FunnelModel model, Dataset<Row> rows) {
    return Arrays.stream(Funnels.last(model, rows)).sum();
  }

  @Test
  @Tag("slow")
  void purchasesComeOutRightThoughAThirdOfTheJourneysAreOpen() {
    int journeys = 300_000;
    Dataset<Row> events = Simulations.eventLog(Sparks.session(), journeys, 1);
    Dataset<Row> eventual = Simulations.clickLog(Sparks.session(), journeys, 1);
    double truth = (double) eventual.filter("stage = 'bought'").count();
    FunnelClassifier classifier =
        new FunnelClassifier()
            .setStageCol("stage")
            .setFeatureCols("device", "channel", "returning");
    Dataset<Row> windowed = clicks().setWindows("carted=1h", "bought=7d").transform(events);
    assertThat((double) windowed.filter("stage like '%open%'").count() / journeys)
        .isCloseTo(1 / 3.0, within(0.001));
    FunnelModel model = classifier.fit(windowed);
    assertThat(model.summary().warnings()).isEmpty();
    assertThat(purchases(model, eventual) / truth).isCloseTo(1, within(0.05));
    assertThat(purchases(classifier.fit(clicks().transform(events)), eventual) / truth)
        .isLessThan(0.9);
  }

  @Test
  void anOpenJourneyCountsAtItsClosedStagesAlone() {
    // For each x: 1,000 closed journeys of which 200 cart and 100 order, and 3,000 open ones of
    // which 1,400 cart.
    Dataset<Row> rows =
        Sparks.session()
            .range(0, 8000, 1, 2)
            .selectExpr("id % 2 as x", "id div 2 as i")
            .selectExpr(
                "x",
                "case when i < 100 then 'order' when i < 200 then 'cart' when i < 1000 then 'view' when i < 2400 then 'cart (open from order)' else 'view (open from order)' end as stage");
    FunnelClassifier classifier =
        new FunnelClassifier().setStageCol("stage").setStageOrder("view", "cart", "order");
    for (FunnelModel model :
        List.of(classifier.fit(rows), Sparks.distributed(() -> classifier.fit(rows)))) {
      assertThat(model.transform(rows).first().<Vector>getAs("reachProbability").toArray())
          .containsExactly(new double[] {0.4, 0.1}, within(1e-4));
      assertThat(model.summary().stageWeights()).containsExactly(1600, 200, 200);
      assertThat(model.summary().warnings()).isEmpty();
    }
  }

  @Test
  @Tag("slow")
  void aSavedPipelineScoresEventsAndPlainRowsAndThePapersModelSaysWhatItLeftOut(
      @TempDir Path folder) throws IOException {
    Dataset<Row> events = Simulations.eventLog(Sparks.session(), 3000, 2);
    new Pipeline()
        .setStages(
            new PipelineStage[] {
              clicks().setWindows("7d"),
              new FunnelLabeler().setStageCol("stage").setStageOrder(STAGES),
              new VectorAssembler().setInputCols(new String[] {"price"}).setOutputCol("features"),
              new PrestoClassifier().setRegParam(0.01)
            })
        .fit(events)
        .save(folder.resolve("m").toString());
    PipelineModel pipeline = PipelineModel.load(folder.resolve("m").toString());
    PrestoSummary summary = ((PrestoModel) pipeline.stages()[3]).summary();
    assertThat(summary.warnings()).anyMatch(warning -> warning.contains("still open"));
    assertThat(Arrays.stream(summary.stageWeights()).sum()).isCloseTo(2000, within(3.0));
    assertThat(pipeline.transform(events).count()).isEqualTo(3000);
    assertThat(
            new FunnelEvaluator()
                .setMetricName("predictedOverObserved")
                .evaluate(pipeline.transform(events)))
        .isCloseTo(1, within(0.02));
    assertThat(pipeline.transform(events.filter("event = 'saw'").select("price")).count())
        .isEqualTo(3000);
  }
}
