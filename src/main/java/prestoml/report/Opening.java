package prestoml.report;

import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import prestoml.parse.Cells;
import prestoml.util.Text;

/** A report's first paragraphs, in plain words. All but the stages may be null. */
record Opening(
    List<String> stages, ModelReport model, Quality quality, Evaluation evaluation, Drift drift) {
  /** With fewer events, the reader is told that the figures are rough. */
  private static final int MANY_EVENTS = 100;

  private static final int SEGMENTS_NAMED = 3;

  /** Drift comes first where it is all that is known of the new rows. */
  List<String> paragraphs() {
    return Stream.of(
            drift == null || evaluation != null ? "" : alarm() + " " + drift.rate(),
            purpose(),
            quality == null ? untried() : quality.rows() + overlap(),
            quality == null
                ? ""
                : quality.headline().map(own -> result(own) + earlierStages(own)).orElse(""),
            segments(),
            evaluation == null
                ? ""
                : evaluation.rivals().stream()
                    .map(evaluation::verdict)
                    .collect(Collectors.joining(" ")),
            drift == null || evaluation == null ? "" : alarm())
        .filter(own -> !own.isEmpty())
        .toList();
  }

  private String alarm() {
    return drift.verdict()
        + drift.drifted().stream()
            .limit(1)
            .map(own -> " " + Cells.quote(own.column()) + " " + own.reason())
            .collect(Collectors.joining());
  }

  /** They have more events, so they show a fault sooner. */
  private String earlierStages(Quality.Line headline) {
    return quality.lines().stream()
        .filter(
            line ->
                line.rival() == null
                    && !line.stage().equals(headline.stage())
                    && (line.low() > 1 || line.high() < 1))
        .map(
            line ->
                Text.format(
                    " For %s it expected %s and %s got there, which chance does not explain.",
                    Cells.quote(line.stage()), count(line.predicted()), count(line.events())))
        .collect(Collectors.joining());
  }

  private static String count(double weight) {
    return Text.format(
        weight < 1000 && Math.abs(weight - Math.rint(weight)) > 0.05 ? "%.1f" : "%,.0f", weight);
  }

  private static String share(double share) {
    return TextTable.number(100 * share, 3) + "%";
  }

  private String purpose() {
    String last = Cells.quote(stages.get(stages.size() - 1));
    String text =
        Text.format(
            "This model gives each row its chance of reaching %s%s.",
            last, stages.size() == 2 ? "" : ", and each stage on the way there");
    if (model == null) {
      return text;
    }
    double all = Arrays.stream(model.stopped()).sum();
    double reached = model.stopped()[stages.size() - 1];
    return text
        + Text.format(
            "%s Of the %s training rows whose outcome was known, %s (%s) got there.%s",
            model.dates() == null
                ? ""
                : " It was trained on rows" + DateSpan.text(model.dates()) + ".",
            count(all),
            count(reached),
            share(reached / all),
            model.refreshed()
                ? " It has been refreshed, and any forgetting has faded those counts."
                : "");
  }

  private String untried() {
    return "It has not been tried on rows that it had not seen: it is from an earlier release or from 'prestoml fit', or its table had too few events to spare some, or was large and trained without --report. 'prestoml evaluate' tries it on new rows.";
  }

  private String overlap() {
    return evaluation != null
            && evaluation.dates() != null
            && model != null
            && model.dates() != null
            && evaluation.dates().first().compareTo(model.dates().last()) <= 0
        ? " Some are no later than the training rows. Any that it learned from flatter it."
        : "";
  }

  private static String result(Quality.Line line) {
    String text =
        Text.format(
            "Of %s, it expected %s (%s) to reach %s, and %s (%s) did.",
            count(line.weight()),
            count(line.predicted()),
            share(line.predicted() / line.weight()),
            Cells.quote(line.stage()),
            count(line.events()),
            share(line.events() / line.weight()));
    if (!Double.isNaN(line.low())) {
      text +=
          line.low() > 1
              ? " It predicts too many, by more than chance explains."
              : line.high() < 1
                  ? " It predicts too few, by more than chance explains."
                  : " Chance can explain the difference.";
    }
    if (line.events() > 0) {
      text +=
          Text.format(
              " The tenth of the rows that it ranks highest holds %.0f%% of those that did, where chance would give 10%%.",
              100 * line.topTenth());
    }
    return text
        + (line.gain() <= 0 ? " It does no better than giving every row the same chance." : "")
        + (line.events() < MANY_EVENTS ? " With so few events, these figures are rough." : "");
  }

  private String segments() {
    if (evaluation == null || evaluation.segments() == null) {
      return "";
    }
    List<Evaluation.Line> lines =
        evaluation.lines().stream().filter(line -> !line.isRival() && line.rows() > 0).toList();
    long segments = lines.stream().map(Evaluation.Line::segment).distinct().count();
    // Of each segment that is off, the stage at which that is surest.
    Map<String, Evaluation.Line> off = new LinkedHashMap<>();
    lines.stream()
        .filter(Evaluation.Line::isOff)
        .sorted(Comparator.comparingDouble(line -> -Math.max(line.low(), 1 / line.high())))
        .forEach(line -> off.putIfAbsent(line.segment(), line));
    String by =
        evaluation.segments().isPeriod()
            ? evaluation.segments().by()
            : Cells.quote(evaluation.segments().by());
    if (segments < 2) {
      return "";
    }
    if (off.isEmpty()) {
      return Text.format(
          "Split by %s, chance can explain the differences in all %,d segments, at every stage.",
          by, segments);
    }
    return Text.format(
            "Split by %s, it is off at some stage in %,d of %,d segments, where chance alone would do that to up to one in twenty at each.",
            by, off.size(), segments)
        + off.values().stream()
            .limit(SEGMENTS_NAMED)
            .map(
                line ->
                    Text.format(
                        " In %s it expected %s to reach %s, and %s did.",
                        Cells.quote(line.segment()),
                        count(line.predicted() * line.weight()),
                        Cells.quote(line.stage()),
                        count(line.events())))
            .collect(Collectors.joining());
  }
}
