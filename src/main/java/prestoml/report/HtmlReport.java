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
import prestoml.model.Calibration;
import prestoml.model.HoldoutSummary;
import prestoml.util.Json;

/**
 * One self-contained page. The data goes in as JSON, and the page's script puts it on screen as
 * text.
 */
public final class HtmlReport {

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
      List<Influence> influences,
      EffectScale scale,
      List<Row> effects,
      List<Change> changes,
      HoldoutSummary check,
      List<Calibration> calibration,
      ModelReport.Tuning tuning) {}

  private record Row(String label, double[] logOdds, boolean[] changed) {}

  /**
   * {@code calibration} is on the training rows, and is shown only if there are no held-out
   * figures.
   */
  public static String render(ModelReport overview, List<Calibration> calibration) {
    Page page =
        new Page(
            overview.title(),
            overview.fit(),
            overview.warnings(),
            overview.stages(),
            overview.stopped(),
            overview.uses(),
            overview.features(),
            overview.influences(),
            overview.scale(),
            overview.effects().stream()
                .map(effect -> new Row(effect.label(), effect.logOdds(), effect.changed()))
                .toList(),
            overview.changes(),
            overview.holdout(),
            overview.holdout() == null ? calibration : overview.holdout().calibration(),
            overview.tuning());
    // With no "<" in it, the data cannot close its script element or open a comment.
    String data = Json.GSON.toJson(page).replace("<", "\\u003c");
    return SLOT.matcher(resource("report.html"))
        .replaceAll(
            slot ->
                Matcher.quoteReplacement(
                    slot.group(1).equals("data") ? data : resource(slot.group(1))));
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
