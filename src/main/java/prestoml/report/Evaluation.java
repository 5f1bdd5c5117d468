package prestoml.report;

import java.util.List;
import java.util.Locale;
import prestoml.model.Calibration;
import prestoml.model.Ranking;
import prestoml.parse.Cells;
import prestoml.util.Text;

/**
 * How a model did on rows whose outcome is known. The report's script reads these components, and
 * their own, by name.
 *
 * @param rows those whose windows have all closed, which {@code weight} and the two scores over all
 *     stages are of
 * @param open how many more are open journeys
 * @param dates null if the rows have none
 * @param group the column by which standard errors are clustered, or null
 * @param whole a line for each stage after the first, then one for each rival
 * @param segments null unless they were asked for
 * @param periods null unless the rows have dates and a report was asked for
 */
public record Evaluation(
    long rows,
    long open,
    double weight,
    double logLoss,
    double brier,
    DateSpan dates,
    String group,
    List<Line> whole,
    Breakdown segments,
    Breakdown periods) {
  /** What the model's own scores are called. */
  public static final String MODEL = "model";

  /** The segment of all the rows. */
  public static final String ALL = "(all)";

  /**
   * The lines of each segment in turn.
   *
   * @param by a column, or a period
   * @param pooled how many of the smallest segments are counted as one
   */
  public record Breakdown(String by, boolean isPeriod, long pooled, List<Line> lines) {}

  /**
   * One segment at one stage, under one set of scores. What is not defined is NaN.
   *
   * @param low with {@code high}, the ends of an interval for predicted over observed
   * @param lift as {@link Ranking#lift}
   * @param difference the model's mean log loss less the rival's
   * @param verdict null for the model's own scores
   */
  public record Line(
      String segment,
      String stage,
      String scores,
      long rows,
      double weight,
      double events,
      double predicted,
      double observed,
      double stageLogLoss,
      double relativeLogLoss,
      double predictedOverObserved,
      double low,
      double high,
      double areaUnderROC,
      double areaUnderPR,
      double binnedError,
      double[] lift,
      Calibration calibration,
      double difference,
      double standardError,
      Verdict verdict) {
    /** Whether the predictions miss by more than chance explains. */
    public boolean isOff() {
      return low > 1 || high < 1;
    }

    public boolean isRival() {
      return verdict != null;
    }
  }

  /** How the model fares against a rival. */
  public enum Verdict {
    BETTER("the model is better"),
    WORSE("the rival is better"),
    CLOSE("too close to call"),
    UNKNOWN("too few events or groups to tell");

    private final String words;

    Verdict(String words) {
      this.words = words;
    }

    public String words() {
      return words;
    }
  }

  /** Those of the segments, or else of the whole. */
  public List<Line> lines() {
    return segments == null ? whole : segments.lines;
  }

  /** The model's lines of the whole. */
  public List<Line> stages() {
    return whole.stream().filter(line -> !line.isRival()).toList();
  }

  public List<Line> rivals() {
    return whole.stream().filter(Line::isRival).toList();
  }

  /** One sentence on a rival's line. */
  public String verdict(Line rival) {
    String name = Cells.quote(rival.scores);
    double ours = rival.stageLogLoss + rival.difference;
    if (rival.verdict == Verdict.UNKNOWN) {
      return Text.format(
          "There are too few events or groups to tell whether the model or %s predicts %s better.",
          name, Cells.quote(rival.stage));
    }
    String lead =
        switch (rival.verdict) {
          case BETTER -> "The model predicts %2$s better than %1$s";
          case WORSE -> "%1$s predicts %2$s better than the model";
          default -> "It is too close to call whether the model or %1$s predicts %2$s better";
        };
    return String.format(Locale.ROOT, lead, name, Cells.quote(rival.stage))
        + Text.format(
            ": the model's log loss is %.1f%% %s, with a standard error of %.1f%%%s.",
            100 * Math.abs(ours / rival.stageLogLoss - 1),
            rival.difference > 0 ? "higher" : "lower",
            100 * rival.standardError / rival.stageLogLoss,
            group == null ? "" : " by " + Cells.quote(group));
  }
}
