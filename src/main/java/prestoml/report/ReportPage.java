package prestoml.report;

import com.google.gson.Gson;
import com.google.gson.JsonNull;
import com.google.gson.JsonPrimitive;
import com.google.gson.JsonSerializer;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Objects;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import prestoml.util.Json;

/**
 * A report, as its page's script is told of it. That reads these components, and theirs, by name.
 *
 * @param opening what was predicted, from which rows, and how well
 * @param quality of the new rows, or else of the held-out ones; null if there are neither
 * @param model null if only the findings are told; those are null if they were not asked for
 * @param verdicts a sentence for each rival
 */
public record ReportPage(
    String title,
    List<String> stages,
    List<String> opening,
    Quality quality,
    ModelReport model,
    Evaluation evaluation,
    List<String> verdicts,
    Drift drift) {
  private static final Pattern SLOT = Pattern.compile("/\\*INCLUDE (\\S+)\\*/");

  /** JSON has no number for what is undefined or infinite. */
  private static final JsonSerializer<Double> NUMBERS =
      (value, type, context) ->
          Double.isFinite(value) ? new JsonPrimitive(value) : JsonNull.INSTANCE;

  private static final Gson GSON =
      Json.GSON
          .newBuilder()
          .registerTypeAdapter(double.class, NUMBERS)
          .registerTypeAdapter(Double.class, NUMBERS)
          .create();

  public static ReportPage of(
      String title, List<String> stages, ModelReport model, Evaluation evaluation, Drift drift) {
    Quality quality =
        evaluation != null
            ? Quality.of(evaluation)
            : model == null || model.check() == null ? null : Quality.of(model.check(), stages);
    List<String> verdicts =
        evaluation == null
            ? List.of()
            : evaluation.rivals().stream().map(evaluation::verdict).toList();
    return new ReportPage(
        title,
        stages,
        new Opening(stages, model, quality, evaluation, drift).paragraphs(),
        quality,
        model,
        evaluation,
        verdicts,
        drift);
  }

  /**
   * One self-contained page. The data goes in as JSON, and the page's script puts it on screen as
   * text.
   */
  public String toHtml() {
    // With no "<" in it, the data cannot close its script element or open a comment.
    String data = GSON.toJson(this).replace("<", "\\u003c");
    UnaryOperator<String> content = name -> name.equals("data") ? data : resource(name);
    return SLOT.matcher(resource("report.html"))
        .replaceAll(slot -> Matcher.quoteReplacement(content.apply(slot.group(1))));
  }

  private static String resource(String name) {
    try (InputStream in =
        Objects.requireNonNull(ReportPage.class.getResourceAsStream(name), name)) {
      return new String(in.readAllBytes(), StandardCharsets.UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
