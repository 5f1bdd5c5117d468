package prestoml.report;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import prestoml.model.Calibration;
import prestoml.model.HoldoutSummary;
import prestoml.util.Json;

/**
 * What the report's page is told of a fitted model. Its script reads these components, and theirs,
 * by name.
 *
 * @param fit one sentence on how it was fitted
 * @param stopped the training weight that stopped at each stage
 * @param columns how each column of the table was used
 * @param features how many features there are, with an effect or without
 * @param influences the columns that matter, most first; empty for the paper's model
 * @param effects weightiest first
 * @param changes largest first; null if they were not tested
 * @param check null if the model was not tried on unseen rows
 * @param calibration on those rows, or else on the training rows
 * @param time null without one
 */
public record ModelReport(
    String title,
    String fit,
    List<String> warnings,
    List<String> stages,
    double[] stopped,
    Map<String, String> columns,
    int features,
    List<Influence> influences,
    EffectScale scale,
    List<Row> effects,
    List<Change> changes,
    HoldoutSummary check,
    List<Calibration> calibration,
    RateOverTime time,
    Tuning tuning) {
  private static final Pattern SLOT = Pattern.compile("/\\*INCLUDE (\\S+)\\*/");

  /** One line of the table of effects. */
  public record Row(String label, double[] logOdds, boolean[] changed) {
    public static Row of(Effect effect) {
      return new Row(effect.label(), effect.logOdds(), effect.changed());
    }
  }

  /**
   * The walk down the grid.
   *
   * @param path [boundary][effect][grid value], in log-odds for each of the first effects' steps
   */
  public record Tuning(
      String metric, double chosen, double[] regParams, double[] scores, double[][][] path) {
    public static final Tuning NONE =
        new Tuning("", 0, new double[0], new double[0], new double[0][][]);
  }

  /**
   * One self-contained page. The data goes in as JSON, and the page's script puts it on screen as
   * text.
   */
  public String toHtml() {
    // With no "<" in it, the data cannot close its script element or open a comment.
    String data = Json.GSON.toJson(this).replace("<", "\\u003c");
    UnaryOperator<String> content = name -> name.equals("data") ? data : resource(name);
    return SLOT.matcher(resource("report.html"))
        .replaceAll(slot -> Matcher.quoteReplacement(content.apply(slot.group(1))));
  }

  private static String resource(String name) {
    try (InputStream in =
        Objects.requireNonNull(ModelReport.class.getResourceAsStream(name), name)) {
      return new String(in.readAllBytes(), StandardCharsets.UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
