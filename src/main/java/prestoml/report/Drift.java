package prestoml.report;

import java.util.List;
import java.util.stream.Collectors;
import prestoml.parse.Cells;
import prestoml.util.Text;

/**
 * How new rows differ from a model's training rows. The report's script reads these components, and
 * their own, by name.
 *
 * @param dates null if the rows have none
 * @param predicted the rows' mean chance of the last {@code stage}
 * @param trainingRate the share of the training rows that reached it; NaN if that is not known
 * @param columns those that have drifted first, and then by how far they move the odds
 * @param limit what cannot be told of this model, as a sentence; null if all can
 */
public record Drift(
    long rows,
    DateSpan dates,
    String stage,
    double predicted,
    double trainingRate,
    List<Line> columns,
    String limit) {
  private static final int SHOWN = 20;

  /**
   * One column. What does not apply to it, or is not known, is NaN.
   *
   * @param unseen with {@code outOfRange}, a share of the rows that have a value
   * @param trainingUnseen what the training rows lead one to expect
   * @param distance Hellinger's
   * @param oddsFactor by which the column moves the odds of the last stage's mean chance
   * @param reason why it is taken to have drifted, to follow its name; null if it is not
   */
  public record Line(
      String column,
      double missing,
      double trainingMissing,
      double unseen,
      double trainingUnseen,
      double outOfRange,
      double distance,
      double oddsFactor,
      String reason) {
    public static Line unknown(String column) {
      double none = Double.NaN;
      return new Line(column, none, none, none, none, none, none, none, null);
    }

    public Line because(String other) {
      return new Line(
          column,
          missing,
          trainingMissing,
          unseen,
          trainingUnseen,
          outOfRange,
          distance,
          oddsFactor,
          other);
    }

    public boolean drifted() {
      return reason != null;
    }

    public Line with(double factor) {
      return new Line(
          column,
          missing,
          trainingMissing,
          unseen,
          trainingUnseen,
          outOfRange,
          distance,
          factor,
          reason);
    }
  }

  public List<Line> drifted() {
    return columns.stream().filter(Line::drifted).toList();
  }

  /** One sentence. */
  public String verdict() {
    return drifted().isEmpty()
        ? Text.format(
            "No column has drifted, of the %,d that {was|were} checked.",
            columns.stream().filter(own -> !Double.isNaN(own.missing)).count())
        : Text.format(
            "%,d of the model's columns {has|have} drifted: %s.",
            drifted().size(),
            drifted().stream()
                .limit(SHOWN)
                .map(own -> Cells.quote(own.column))
                .collect(
                    Collectors.joining(", ", "", drifted().size() > SHOWN ? " and more" : "")));
  }

  /** One sentence on the rows and their predicted rate. */
  public String rate() {
    return Text.format(
        "On %,d {row|rows}%s, the model predicts that %s reach %s%s.",
        rows,
        DateSpan.text(dates),
        TextTable.percent(predicted),
        Cells.quote(stage),
        Double.isNaN(trainingRate)
            ? ""
            : "; in training " + TextTable.percent(trainingRate) + " did");
  }

  /** For the terminal. */
  public String text() {
    TextTable table =
        new TextTable(
            "column",
            "drifted",
            "odds",
            "missing (training)",
            "unseen (usual)",
            "out of range",
            "distance");
    for (Line line : columns) {
      table.add(
          line.column,
          line.drifted() ? "yes" : "",
          Double.isNaN(line.oddsFactor) ? "" : Influence.times(Math.log(line.oddsFactor)),
          shares(line.missing, line.trainingMissing),
          shares(line.unseen, line.trainingUnseen),
          shares(line.outOfRange, Double.NaN),
          Double.isNaN(line.distance) ? "" : Text.format("%.2f", line.distance));
    }
    return rate()
        + "\n\n"
        + table.first(Math.max(SHOWN, drifted().size()))
        + "\n\n"
        + verdict()
        + drifted().stream()
            .map(own -> "\n  " + Cells.quote(own.column) + " " + Cells.printable(own.reason))
            .collect(Collectors.joining());
  }

  private static String shares(double now, double before) {
    return Double.isNaN(now)
        ? ""
        : Text.format("%.1f%%", 100 * now)
            + (Double.isNaN(before) ? "" : Text.format(" (%.1f%%)", 100 * before));
  }
}
