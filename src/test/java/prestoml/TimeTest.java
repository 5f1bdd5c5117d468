package prestoml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import prestoml.experiments.Truths;
import prestoml.feature.Term;
import prestoml.scoring.Scorer;
import prestoml.testing.Funnels;
import prestoml.testing.Logged;
import prestoml.testing.Naive;
import prestoml.testing.VisitLog;

/** A rate that moves, and the rows after those that a model has seen. */
class TimeTest {
  private static final VisitLog CLIMB = new VisitLog(day -> 0.02 * (day - 30), 0);
  private static final FunnelModel MODEL = VisitLog.classifier().fit(CLIMB.days(1, 0, 60, 500));
  private static final Dataset<Row> FEW = VisitLog.STEADY.days(1, 0, 4, 150);

  private static Map<String, Object> visit(String time) {
    Map<String, Object> record =
        new HashMap<>(Map.of("price", 20, "relevance", 0, "channel", "new", "member", true));
    record.put("time", time);
    return record;
  }

  @Test
  void theNextWeekOfAClimbIsForeseen() {
    Truths next = Truths.of(MODEL, CLIMB.days(1, 60, 67, 300));

    assertThat(Arrays.stream(next.predictedOverTrue()))
        .allMatch(ratio -> Math.abs(ratio - 1) < 0.15);
    assertThat(Arrays.stream(next.coverage())).allMatch(share -> share > 0.8);
    assertThat(MODEL.summary().toString())
        .contains(
            "How the rate moved by 'time', from 2025-01-06 to 2025-03-06",
            "The latest rows, from 2025-02-23 on");
  }

  @Test
  void intervalsWidenWithTheDistanceAndAnUndatedRowIsOfTomorrow() {
    Scorer scorer = Scorer.fromJson(MODEL.toJson()).withIntervalLevel(0.9);

    assertThat(
            Stream.of("2025-03-07", "2025-03-20", "2025-05-01", "2026-03-01")
                .map(day -> scorer.score(visit(day)))
                .map(row -> row.reachHigh()[0] / row.reachLow()[0])
                .toList())
        .isSorted()
        .doesNotHaveDuplicates();
    assertThat(scorer.score(visit(null)).reachProbabilities()[0])
        .isCloseTo(scorer.score(visit("2025-03-07")).reachProbabilities()[0], withinPercentage(10));
  }

  @Test
  void theScorerAndTheExplanationAgreeWithTransform() {
    Scorer scorer = Scorer.fromJson(MODEL.toJson());
    Dataset<Row> rows =
        CLIMB
            .days(2, 50, 100, 2)
            .withColumn("channel", functions.expr("if(member, 'new', channel)"));

    for (Row row :
        MODEL.copy(ParamMap.empty()).setExplanationCol("why").transform(rows).collectAsList()) {
      double[] reach = row.<Vector>getAs("reachProbability").toArray();
      double explained =
          row.<Row>getList(row.fieldIndex("why")).stream()
              .filter(part -> part.getString(1).equals("3"))
              .mapToDouble(part -> part.getDouble(2))
              .sum();
      assertThat(scorer.score(Funnels.record(row)).reachProbabilities())
          .containsExactly(reach, within(1e-12));
      assertThat(Naive.sigmoid(explained)).isCloseTo(reach[2], within(1e-12));
    }
  }

  @Test
  void theScorerSaysOnceThatTheModelIsOld() {
    Scorer scorer = Scorer.fromJson(MODEL.toJson());
    assertThat(
            Logged.during(
                () -> Stream.of("2025-04-01", null).forEach(day -> scorer.score(visit(day)))))
        .isEmpty();
    assertThat(
            Logged.during(
                () ->
                    Stream.of("2025-07-01", "2025-08-01").forEach(day -> scorer.score(visit(day)))))
        .singleElement()
        .asString()
        .contains("The model is old", "2025-03-06");
  }

  private static List<String> terms(FunnelClassifier classifier, Dataset<Row> rows) {
    return classifier.fit(rows).fitted().features().terms().stream().map(Term::name).toList();
  }

  @Test
  void theTimeIsFoundNamedOrTurnedOff() {
    Dataset<Row> two =
        FEW.selectExpr("date_sub(to_date(time), cast(price * 9 as int)) as signup", "*");

    assertThat(terms(VisitLog.classifier(), two))
        .contains("time (date)")
        .doesNotContain("signup (date)");
    assertThat(terms(VisitLog.classifier().setTimeCol("signup"), two))
        .contains("signup (date)")
        .doesNotContain("time (date)");
    assertThat(terms(VisitLog.classifier().setTimeCol(""), FEW))
        .contains("time (hour)")
        .doesNotContain("time (date)");
    assertThat(
            terms(
                VisitLog.classifier().setFeatureCols("price").setDropCols().setTimeCol("time"),
                FEW))
        .containsExactly("price", "time (date)");
    assertThatThrownBy(() -> VisitLog.classifier().setTimeCol("price").fit(FEW))
        .hasMessageContainingAll("'price'", "holds no dates");
  }

  @Test
  @Tag("slow")
  void dailyRefreshesLearnWeekdaysAndTheLevelAsOneFitDoes() {
    VisitLog log = new VisitLog(day -> 0.02 * day - (day % 7 >= 5 ? 0.6 : 0), 0);
    UnaryOperator<Dataset<Row>> dated =
        rows -> rows.withColumn("time", functions.expr("left(time, 10)"));
    FunnelModel model = VisitLog.classifier().fit(dated.apply(log.days(1, 0, 1, 1500)));
    assertThat(model.inputColumns()).doesNotContain("time");
    for (int day = 1; day < 16; day++) {
      model =
          new FunnelClassifier()
              .setInitialModel(model)
              .fit(dated.apply(log.days(1, day, day + 1, 1500)));
      assertThat(model.summary().warnings()).isEmpty();
    }
    FunnelModel whole = VisitLog.classifier().fit(dated.apply(log.days(1, 0, 16, 1500)));

    for (int day : new int[] {17, 19}) {
      Dataset<Row> next = dated.apply(log.days(1, day, day + 1, 500));
      double[] refreshed = Truths.of(model, next).predictedOverTrue();
      assertThat(refreshed)
          .containsExactly(Truths.of(whole, next).predictedOverTrue(), within(0.03));
      assertThat(refreshed[0]).isCloseTo(1, within(0.15));
    }
  }

  @Test
  @Tag("slow")
  void idleWeekdaysShowNoChangeAndSurviveARefresh() {
    Dataset<Row> first = VisitLog.STEADY.days(1, 0, 14, 3000);
    Dataset<Row> second = VisitLog.STEADY.days(1, 14, 28, 3000);
    Dataset<Row> next = VisitLog.STEADY.days(1, 28, 35, 300);
    FunnelModel model = VisitLog.classifier().fit(first);

    FunnelModel refreshed = new FunnelClassifier().setInitialModel(model).fit(second);

    assertThat(model.changes().filter("changed and column like 'time%'").count()).isZero();
    assertThat(refreshed.summary().warnings()).isEmpty();
    assertThat(Funnels.last(refreshed, next))
        .containsExactly(
            Funnels.last(VisitLog.classifier().fit(first.union(second)), next), within(0.02));
    assertThat(Truths.of(refreshed, next).last()).isLessThan(0.02);
  }

  @Test
  @Tag("slow")
  void idleColumnsVanish() {
    VisitLog noisy = new VisitLog(day -> 0, 200);
    Dataset<Row> rows = noisy.days(1, 0, 1, 5000).drop("time");
    Dataset<Row> fresh = noisy.days(2, 0, 1, 3000);
    FunnelModel alone =
        VisitLog.classifier()
            .fit(rows.select("price", "relevance", "channel", "member", "stage", "truth"));

    assertThat(Truths.of(VisitLog.classifier().fit(rows), fresh).last())
        .isLessThan(Truths.of(alone, fresh).last() + 0.06);
  }
}
