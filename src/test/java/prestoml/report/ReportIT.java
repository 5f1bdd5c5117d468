package prestoml.report;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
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
import prestoml.PrestoClassifier;
import prestoml.PrestoModel;
import prestoml.PrestoSummary;
import prestoml.metrics.Scores;
import prestoml.model.Calibration;
import prestoml.testing.Data;
import prestoml.testing.Funnels;
import prestoml.testing.Processes;
import prestoml.testing.VisitLog;
import prestoml.workflow.LinearReport;

/** The report, as headless Chromium shows it. Set CHROMIUM if the browser has another name. */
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

    String shown = render(folder, page);
    assertThat(shown)
        .contains(
            "data-drawn=\"true\"",
            "1 to 20 of 100000",
            "\u00d72.00",
            "\u2191 \u00d73.00",
            "&lt;/script&gt;&lt;img")
        .doesNotContain("<img", "<title>hacked");
    assertThat(shown.indexOf("Mind &lt;")).isBetween(0, shown.indexOf("The funnel"));
    // The effects, the tuning curve, and calibration and the path at two boundaries.
    assertThat(shown.split("<canvas", -1)).hasSize(1 + 6);
    assertThat(
            render(
                folder,
                page.replace(
                    "</body>",
                    "<script>search.value = 'site=99999'; search.oninput();</script></body>")))
        .contains("1 to 1 of 1;", ">site=99999<");
  }

  @Test
  void aFunnelModelsPageLeadsWithItsColumns(@TempDir Path folder) throws Exception {
    Dataset<Row> shop =
        Funnels.shop(1, 2000, 0)
            .withColumnRenamed("price", HOSTILE)
            .withColumn("city", functions.concat(lit("<img src=x>"), col("city")));
    String shown = render(folder, Funnels.classifier().fit(shop).toHtml(HOSTILE));
    assertThat(shown)
        .contains("data-drawn=\"true\"", "&lt;img src=x&gt;city 0")
        .doesNotContain("<img", "<title>hacked");
    assertThat(shown.indexOf("<td class=\"\">&lt;/script"))
        .isBetween(shown.indexOf("What matters for"), shown.indexOf("What changes"));
    assertThat(shown.substring(0, shown.indexOf("The columns that matter")))
        .contains("The funnel", "Its gain is", "A random fifth of the table", "No column is shown");
    // Two curves, the effects, and calibration at two boundaries.
    assertThat(shown.split("<canvas", -1)).hasSize(1 + 5);
  }

  @Test
  void aModelWithATimePlotsItsRate(@TempDir Path folder) throws Exception {
    Dataset<Row> log = VisitLog.STEADY.days(1, 0, 10, 300).withColumnRenamed("time", HOSTILE);
    String shown = render(folder, VisitLog.classifier().fit(log).toHtml(""));
    assertThat(shown)
        .contains("data-drawn=\"true\"", "The latest rows, from 2025-01-14 on")
        .doesNotContain("<img");
    assertThat(
            shown
                .substring(
                    shown.indexOf("<section id=\"time\">"),
                    shown.indexOf("<section id=\"influences\">"))
                .split("<canvas", -1))
        .hasSize(1 + 3);
  }

  /** The page's elements once its script has run, without the scripts themselves. */
  private static String render(Path folder, String page) throws Exception {
    List<String> command =
        new ArrayList<>(
            List.of(
                System.getenv().getOrDefault("CHROMIUM", "chromium"),
                "--headless",
                "--disable-gpu",
                "--no-first-run",
                "--disable-quic",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
                "--user-data-dir=" + Files.createTempDirectory(folder, "profile"),
                "--dump-dom",
                Files.writeString(folder.resolve("report.html"), page).toUri().toString()));
    if (System.getProperty("user.name").equals("root")) {
      command.add("--no-sandbox");
    }
    return Processes.run(new ProcessBuilder(command))
        .succeeded()
        .out()
        .replaceAll("(?s)<script.*?</script>", "");
  }
}
