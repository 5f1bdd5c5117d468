package prestoml.report;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.apache.spark.ml.linalg.Matrix;
import prestoml.PrestoModel;
import prestoml.PrestoSummary;
import prestoml.scoring.Json;
import prestoml.scoring.Ranking;

/**
 * One self-contained page. The data goes in as JSON, and the page's script puts it on screen as
 * text.
 */
public final class HtmlReport {
  private static final int PATH_FEATURES = 8;
  private static final Pattern SLOT = Pattern.compile("/\\*INCLUDE (\\S+)\\*/");

  private HtmlReport() {}

  private record Page(
      String title,
      String fit,
      List<String> warnings,
      List<String> stages,
      double[] stopped,
      Map<String, String> columns,
      int features,
      List<Row> effects,
      double leastChange,
      List<Calibration> calibration,
      Tuning tuning) {}

  private record Row(String label, double[] logOdds) {}

  private record Calibration(double[] predicted, double[] observed) {}

  /** {@code path} is [boundary][effect][grid value], in log-odds for each effect's step. */
  private record Tuning(
      String metric, double chosen, double[] regParams, double[] scores, double[][][] path) {}

  public static String render(Story story) {
    PrestoModel model = story.model();
    Page page =
        new Page(
            story.title(),
            story.fitSentence(),
            story.warnings(),
            story.stages(),
            model.summary().stageWeights(),
            story.uses(),
            model.numFeatures(),
            story.effects().stream()
                .map(effect -> new Row(effect.label(), effect.logOdds()))
                .toList(),
            Effect.LEAST_CHANGE,
            IntStream.range(1, model.numClasses())
                .mapToObj(stage -> calibration(story.scores().ranking(stage)))
                .toList(),
            tuning(story));
    // With no "<" in it, the data cannot close its script element or open a comment.
    String data = Json.GSON.toJson(page).replace("<", "\\u003c");
    return SLOT.matcher(resource("report.html"))
        .replaceAll(
            slot ->
                Matcher.quoteReplacement(
                    slot.group(1).equals("data") ? data : resource(slot.group(1))));
  }

  private static Calibration calibration(Ranking ranking) {
    return new Calibration(
        IntStream.range(0, Ranking.BINS).mapToDouble(ranking::predicted).toArray(),
        IntStream.range(0, Ranking.BINS).mapToDouble(ranking::observed).toArray());
  }

  private static Tuning tuning(Story story) {
    PrestoSummary summary = story.model().summary();
    int values = summary.regParams().length;
    List<Effect> shown = story.effects().stream().limit(PATH_FEATURES).toList();
    double[][][] path = new double[story.model().numClasses() - 1][shown.size()][values];
    for (int i = 0; i < values; i++) {
      Matrix coefficients = summary.pathCoefficients(i);
      for (int k = 0; k < path.length; k++) {
        for (int e = 0; e < shown.size(); e++) {
          Effect effect = shown.get(e);
          path[k][e][i] =
              coefficients.apply(k, effect.feature()) * (effect.step() == 0 ? 1 : effect.step());
        }
      }
    }
    return new Tuning(
        summary.tuningMetric(),
        summary.regParam(),
        summary.regParams(),
        summary.tuningScores(),
        path);
  }

  private static String resource(String name) {
    try (InputStream in =
        Objects.requireNonNull(HtmlReport.class.getResourceAsStream(name), name)) {
      return new String(in.readAllBytes(), StandardCharsets.UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
