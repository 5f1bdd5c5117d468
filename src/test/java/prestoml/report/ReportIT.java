package prestoml.report;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.spark.ml.attribute.NominalAttribute;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import prestoml.FunnelModel;
import prestoml.PrestoClassifier;
import prestoml.PrestoModel;
import prestoml.PrestoSummary;
import prestoml.metrics.Scores;
import prestoml.model.Calibration;
import prestoml.testing.Data;
import prestoml.testing.Funnels;
import prestoml.testing.VisitLog;
import prestoml.workflow.LinearReport;

/** The report, as headless Chromium shows it. */
@Tag("browser")
class ReportIT {
  private static final String HOSTILE =
      "</script><img src=x onerror=\"document.title='hacked'\"><!--/*INCLUDE data*/$1";

  @Test
  void aHundredThousandHostileFeaturesStayTextAndUsable(@TempDir Path folder) throws Exception {
    Dataset<Row> data =
        Data.frame(Data.random(1, 500, 3, 3), 1)
            .withMetadata(
                "label",
                NominalAttribute.defaultAttr()
                    .withValues(new String[] {"saw", HOSTILE, "bought"})
                    .toMetadata());
    PrestoModel model = new PrestoClassifier().fit(data);
    List<Effect> effects =
        IntStream.range(0, 100_000)
            .mapToObj(
                j ->
                    new Effect(
                        j % 3,
                        j == 0 ? HOSTILE : "site=" + j,
                        0,
                        new double[] {Math.log(2), Math.log(j % 2 == 0 ? 3 : 2)},
                        1))
            .toList();
    PrestoSummary summary = model.summary();
    ModelReport.Tuning tuning = new LinearReport(model, feature -> false).tuning();
    Scores scores = new Scores(model.transform(data), "probability", "label", Optional.empty());
    String page =
        ReportPage.of(
                HOSTILE,
                List.of(model.stageNames()),
                new ModelReport(
                    "A fit.",
                    null,
                    false,
                    List.of("Mind " + HOSTILE),
                    summary.stageWeights(),
                    Map.of(HOSTILE, "number"),
                    effects.size(),
                    List.of(),
                    List.of(),
                    EffectScale.ODDS,
                    effects.stream().map(ModelReport.Row::of).toList(),
                    null,
                    null,
                    IntStream.of(1, 2).mapToObj(scores::ranking).map(Calibration::of).toList(),
                    null,
                    tuning),
                null,
                null)
            .toHtml();

    Browser shown = Browser.flawless(folder, page);
    assertThat(shown.text())
        .contains("1 to 20 of 100000", "\u00d72.00", "\u2191 \u00d73.00", "Mind " + HOSTILE);
    // The effects, the tuning curve, and calibration and the path at two boundaries.
    assertThat(shown.charts()).isEqualTo(6);
    assertThat(
            Browser.show(
                    folder,
                    page.replace(
                        "</body>",
                        "<script>search.value = 'site=99999'; search.oninput();</script></body>"),
                    Browser.LAPTOP)
                .text())
        .contains("1 to 1 of 1;", "site=99999");
  }

  @Test
  void theBrowserFindsErrorsBlankChartsAndWhatIsCutOff(@TempDir Path folder) throws Exception {
    String page =
        "<body><section id=one><canvas></canvas><p style='width: 400px'>Wide</p></section><script>console.error('oops')</script>";
    assertThat(String.join("\n", Browser.show(folder, page, Browser.PHONE).faults()))
        .contains("did not finish", "a blank chart in one", "P is cut off", "oops");
  }

  @Test
  void aFunnelModelsPageOpensInPlainWordsAndPicturesItsPairs(@TempDir Path folder)
      throws Exception {
    Dataset<Row> shop =
        Funnels.shop(1, 6000, 1)
            .withColumnRenamed("price", HOSTILE)
            .withColumn("city", functions.concat(lit("<img src=x>"), col("city")));
    Browser shown = Browser.flawless(folder, Funnels.classifier().fit(shop).toHtml(HOSTILE));
    assertThat(shown.text())
        .startsWith(HOSTILE + "\n\nThis model gives each row its chance")
        .contains(
            "Of the 6,000 training rows whose outcome was known",
            "had not seen: a random fifth of the table",
            "<img src=x>city 0",
            "Columns that act together",
            "(down) and");
    // Lift, two curves, the effects, and calibration at two boundaries.
    assertThat(shown.charts()).isEqualTo(6);
  }

  @Test
  void newRowsAddTheirDatesSegmentsRivalAndDrift(@TempDir Path folder) throws Exception {
    FunnelModel model =
        VisitLog.classifier()
            .fit(VisitLog.STEADY.days(1, 0, 10, 300).withColumnRenamed("time", HOSTILE));
    Dataset<Row> later =
        VisitLog.STEADY
            .days(2, 10, 17, 300)
            .withColumnRenamed("time", HOSTILE)
            .withColumn("channel", functions.concat(lit(HOSTILE), col("channel")))
            .withColumn("<b>old</b>", lit(0.1));
    Browser shown = Browser.flawless(folder, model.toHtml("April", later, "channel", "<b>old</b>"));
    assertThat(shown.text())
        .contains(
            "rows from 2025-01-06 to 2025-01-15",
            "2,100 rows from 2025-01-16 to 2025-01-22",
            "Predicted and observed over time",
            HOSTILE + "c4",
            "better than '<b>old</b>'",
            "has drifted: 'channel'");
    // Three stages by new day, by training day and in calibration; lift, two curves and the
    // effects.
    assertThat(shown.charts()).isEqualTo(13);
    assertThat(Browser.flawless(folder, model.toHtml("Today", later.drop("stage"), null)).text())
        .contains("the latest rows, from 2025-01-14 on", "has drifted: 'channel'")
        .startsWith("Today\n\n1 of the model's columns has drifted");
  }
}
