package prestoml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import prestoml.model.Intervals;
import prestoml.scoring.Scorer;
import prestoml.testing.Funnels;
import prestoml.testing.Sparks;

/** How sure a model is. DoubtsIT measures the coverage. */
class IntervalsTest {
  @BeforeAll
  static void startSpark() {
    Sparks.session();
  }

  private static List<Row> scored(FunnelModel model, Dataset<Row> rows) {
    return model.transform(rows).collectAsList();
  }

  private static double width(Row row) {
    DoubleUnaryOperator logit = p -> Math.log(p / (1 - p));
    return logit.applyAsDouble(row.<Vector>getAs("reachHigh").apply(0))
        - logit.applyAsDouble(row.<Vector>getAs("reachLow").apply(0));
  }

  @ParameterizedTest
  @CsvSource({"0.5, 0.6744897501960817", "0.9, 1.6448536269514722", "0.999, 3.2905267314918945"})
  void aLevelHasItsNormalQuantile(double level, double quantile) {
    assertThat(Intervals.deviations(level)).isCloseTo(quantile, within(1e-9));
  }

  @Test
  void aWellSeenLevelHasItsBinomialErrorAndRareAndNewOnesMore() {
    Dataset<Row> counts =
        Sparks.session()
            .sql(
                "values ('a', 400000, 8000), ('b', 100000, 5000), ('c', 200000, 2000), ('rare', 300, 6) as t(ad, views, clicks)");
    FunnelModel model =
        new FunnelClassifier().setCountCols("views", "clicks").setIntervalLevel(0.9).fit(counts);
    double[] widths =
        scored(model, Sparks.session().sql("values ('a'), ('c'), ('rare'), ('new') as t(ad)"))
            .stream()
            .mapToDouble(IntervalsTest::width)
            .toArray();
    assertThat(widths[0]).isCloseTo(2 * 1.6449 / Math.sqrt(8000 * 0.98), withinPercentage(2));
    assertThat(widths[1]).isCloseTo(2 * 1.6449 / Math.sqrt(2000 * 0.99), withinPercentage(2));
    assertThat(widths[2]).isGreaterThan(5 * widths[1]);
    assertThat(widths[3]).isGreaterThan(1.3 * widths[2]);
  }

  @Test
  void everyDoorGivesTheSameEndsAroundThePrediction(@TempDir Path folder) throws IOException {
    Dataset<Row> rows =
        Funnels.shop(2, 100, 2).withColumn("city", functions.expr("if(id = 7, 'new', city)"));
    FunnelModel fitted = Funnels.classifier().fit(Funnels.shop(1, 2000, 2));
    assertThat(fitted.transform(rows).columns()).doesNotContain("reachLow");
    Scorer plain = Scorer.fromJson(fitted.toJson());
    Scorer scorer = plain.withIntervalLevel(0.8);
    fitted.setIntervalLevel(0.8).write().save(folder.resolve("m").toString());
    FunnelModel model = FunnelModel.load(folder.resolve("m").toString());
    assertThat(model.transform(rows).schema()).isEqualTo(model.transformSchema(rows.schema()));
    assertThat(scored(model, rows))
        .hasSize(100)
        .allSatisfy(
            row -> {
              Scorer.Prediction own = scorer.score(Funnels.record(row));
              assertThat(row.<Vector>getAs("reachLow").toArray())
                  .containsExactly(own.reachLow(), within(1e-12));
              assertThat(row.<Vector>getAs("reachHigh").toArray())
                  .containsExactly(own.reachHigh(), within(1e-12));
              IntStream.range(0, 2)
                  .forEach(
                      k ->
                          assertThat(own.reachProbabilities()[k])
                              .isStrictlyBetween(own.reachLow()[k], own.reachHigh()[k]));
            });
    assertThatThrownBy(() -> plain.score(Funnels.record(rows.first())).reachLow())
        .hasMessageContaining("withIntervalLevel");
    assertThatThrownBy(() -> plain.withIntervalLevel(90)).hasMessageContaining("between 0 and 1");
  }

  @Test
  void aModelFromBeforeSaysWhyItHasNone() throws IOException {
    FunnelModel old = FunnelModel.load(FormatFixturesTest.VERSION_2.resolve("funnel").toString());
    Dataset<Row> rows =
        FormatFixturesTest.withVectors(
            Sparks.session()
                .read()
                .option("header", true)
                .csv(FormatFixturesTest.VERSION_2.resolve("scored.csv").toString()));
    assertThat(old.effects().filter("low is null").count())
        .isEqualTo(old.effects().count())
        .isPositive();
    assertThatThrownBy(() -> old.setIntervalLevel(0.9).transform(rows))
        .hasMessageContaining("earlier release");
    Scorer scorer = Scorer.load(FormatFixturesTest.VERSION_2.resolve("funnel.json"));
    assertThatThrownBy(() -> scorer.withIntervalLevel(0.9)).hasMessageContaining("no intervals");
  }
}
