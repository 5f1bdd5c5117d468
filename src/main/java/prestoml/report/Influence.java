package prestoml.report;

import java.util.Comparator;
import java.util.List;
import prestoml.parse.Cells;
import prestoml.util.Text;

/**
 * What one column, or one pair of columns, does to the odds of reaching the last stage.
 *
 * @param swing the standard deviation over the training rows of its part in the log-odds
 * @param points an amount's curve by rising value, or a category's most telling levels by rising
 *     effect; empty for anything else
 */
public record Influence(String name, double swing, boolean isCurve, List<Point> points) {
  private static final int SHOWN = 12;

  /** A smaller share would print as 0.0%. */
  private static final double LEAST_SHARE = 0.0005;

  /**
   * The log-odds at one value, against the column's average, and how far its band reaches to each
   * side.
   */
  public record Point(String value, double logOdds, double margin) {}

  /** The columns of a list that is in order of swing. */
  public static String text(List<Influence> influences, String lastStage) {
    TextTable table = new TextTable("column", "share", "lowest odds", "highest odds");
    double total = influences.stream().mapToDouble(one -> one.swing * one.swing).sum();
    if (total == 0) {
      return "No column matters for reaching " + Cells.quote(lastStage) + ".";
    }
    long notable =
        influences.stream().filter(one -> one.swing * one.swing > LEAST_SHARE * total).count();
    Comparator<Point> byOdds = Comparator.comparingDouble(Point::logOdds);
    for (Influence one : influences) {
      table.add(
          one.name,
          Text.format("%.1f%%", 100 * one.swing * one.swing / total),
          one.points.stream().min(byOdds).map(Influence::describe).orElse(""),
          one.points.stream().max(byOdds).map(Influence::describe).orElse(""));
    }
    return Text.format(
        "The columns that matter for reaching %s (share of the variance in log-odds; odds against the average)\n%s",
        Cells.quote(lastStage), table.first((int) Math.max(1, Math.min(SHOWN, notable))));
  }

  private static String describe(Point point) {
    return times(point.logOdds) + " at " + brief(point.value);
  }

  static String times(double logOdds) {
    return Text.format(Math.abs(logOdds) < Math.log(100) ? "x%.2f" : "x%.2g", Math.exp(logOdds));
  }

  static String brief(String text) {
    return text.length() > 24 ? text.substring(0, 21) + "..." : text;
  }
}
