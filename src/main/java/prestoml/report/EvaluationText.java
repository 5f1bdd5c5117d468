package prestoml.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.StringJoiner;
import java.util.stream.Stream;
import prestoml.feature.Vocabulary;
import prestoml.model.Ranking;
import prestoml.parse.Cells;
import prestoml.util.Indices;
import prestoml.util.Text;

/** An evaluation for the terminal. */
public record EvaluationText(Evaluation scores) {
  private static final int SEGMENTS_SHOWN = 40;

  @Override
  public String toString() {
    StringJoiner text = new StringJoiner("\n\n");
    text.add(
        Text.format(
                "%,d {row|rows}, weight %s. Over all stages: log loss %s, Brier score %s.",
                scores.rows(),
                TextTable.count(scores.weight()),
                TextTable.number(scores.logLoss(), 6),
                TextTable.number(scores.brier(), 6))
            + (scores.open() == 0
                ? ""
                : Text.format(
                    "\n%,d more {is an open journey, which counts|are open journeys, which count} only at the stages whose windows have closed.",
                    scores.open())));
    text.add(metrics().toString());
    text.add(
        "'relative' is the log loss over that of always predicting the observed rate; below 1 is better than that.");
    text.add("The events, and their share among the rows that are ranked highest\n" + lift());
    if (scores.segments() != null) {
      scores.stages().forEach(stage -> text.add(segments(stage.stage())));
    }
    text.add(
        "In brackets is a 95% interval, with * where it leaves out 1. Chance alone does that to up to one in twenty."
            + (scores.segments() == null || scores.segments().pooled() == 0
                ? ""
                : Text.format(
                    " The smallest %,d segments are pooled as %s.",
                    scores.segments().pooled(), Vocabulary.POOLED)));
    if (!scores.rivals().isEmpty()) {
      text.add(rivals());
    }
    return text.toString();
  }

  private TextTable metrics() {
    TextTable table =
        new TextTable(
            "reached",
            "observed",
            "log loss",
            "relative",
            "predicted/observed",
            "ROC area",
            "PR area",
            "binned error");
    for (Evaluation.Line line : scores.stages()) {
      table.add(
          line.stage(),
          TextTable.percent(line.observed()),
          TextTable.number(line.stageLogLoss(), 6),
          TextTable.number(line.relativeLogLoss(), 4),
          TextTable.number(line.predictedOverObserved(), 4),
          TextTable.number(line.areaUnderROC(), 4),
          TextTable.number(line.areaUnderPR(), 4),
          TextTable.number(line.binnedError(), 3));
    }
    return table;
  }

  private TextTable lift() {
    TextTable table =
        new TextTable(
            Stream.concat(
                    Stream.of("reached", "rows", "events", "predicted/observed"),
                    Ranking.TOP_PERCENTS.stream().map(own -> "top " + own + "%"))
                .toArray(String[]::new));
    for (Evaluation.Line line : scores.whole()) {
      table.add(
          Stream.concat(
                  Stream.of(
                      line.stage()
                          + (line.isRival() ? ", by " + Influence.brief(line.scores()) : ""),
                      TextTable.count((double) line.rows()),
                      TextTable.count(line.events()),
                      interval(line)),
                  Arrays.stream(line.lift())
                      .mapToObj(
                          own -> Double.isNaN(own) ? "n/a" : Text.format("%.1f%%", 100 * own)))
              .toArray(String[]::new));
    }
    return table;
  }

  private static String ratio(double value) {
    return Double.isInfinite(value) ? "inf" : Text.format("%.2f", value);
  }

  private static String interval(Evaluation.Line line) {
    return line.rows() == 0
        ? "n/a"
        : Text.format(
            "%s (%s to %s)%s",
            ratio(line.predictedOverObserved()),
            ratio(line.low()),
            ratio(line.high()),
            line.isOff() ? "*" : " ");
  }

  /** The heaviest, or the latest periods, in their order. */
  private List<Evaluation.Line> shown(List<Evaluation.Line> lines) {
    return Indices.sortedBy(
            lines.size(), i -> scores.segments().isPeriod() ? -i : -lines.get(i).weight())
        .limit(SEGMENTS_SHOWN)
        .sorted()
        .mapToObj(lines::get)
        .toList();
  }

  private List<Evaluation.Line> linesOf(String stage, String name) {
    return scores.lines().stream()
        .filter(line -> line.stage().equals(stage) && line.scores().equals(name))
        .toList();
  }

  private String segments(String stage) {
    Evaluation.Breakdown all = scores.segments();
    List<Evaluation.Line> lines = linesOf(stage, Evaluation.MODEL);
    TextTable table =
        new TextTable(
            all.by(), "rows", "events", "observed", "predicted/observed", "relative", "ROC area");
    for (Evaluation.Line line : shown(lines)) {
      table.add(
          Influence.brief(line.segment()),
          TextTable.count((double) line.rows()),
          TextTable.count(line.events()),
          TextTable.percent(line.observed()),
          interval(line),
          TextTable.number(line.relativeLogLoss(), 4),
          TextTable.number(line.areaUnderROC(), 4));
    }
    return Text.format("Reaching %s\n%s", Cells.quote(stage), table)
        + (lines.size() > SEGMENTS_SHOWN
            ? Text.format("\n  and %,d more, which --output lists", lines.size() - SEGMENTS_SHOWN)
            : "");
  }

  private String rivals() {
    StringJoiner text = new StringJoiner("\n\n");
    for (Evaluation.Line rival : scores.rivals()) {
      TextTable table =
          new TextTable(
              "segment",
              "its log loss",
              "its ROC area",
              "model minus rival",
              "standard error",
              "verdict");
      List<Evaluation.Line> lines =
          new ArrayList<>(
              scores.segments() == null
                  ? List.of()
                  : shown(linesOf(rival.stage(), rival.scores())));
      lines.add(rival);
      for (Evaluation.Line line : lines) {
        table.add(
            Influence.brief(line.segment()),
            TextTable.number(line.stageLogLoss(), 6),
            TextTable.number(line.areaUnderROC(), 4),
            TextTable.number(line.difference(), 3),
            TextTable.number(line.standardError(), 3),
            line.verdict().words());
      }
      text.add(
              "Against "
                  + Cells.quote(rival.scores())
                  + ", as the chance of "
                  + Cells.quote(rival.stage())
                  + "\n"
                  + table)
          .add(scores.verdict(rival));
    }
    return text.toString();
  }
}
