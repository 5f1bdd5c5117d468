package prestoml.report;

import java.util.List;
import java.util.Map;
import prestoml.model.Calibration;
import prestoml.model.HoldoutSummary;

/**
 * What the report's page is told of a fitted model. Its script reads these components, and theirs,
 * by name.
 *
 * @param fit one sentence on how it was fitted
 * @param dates of the training rows; null without a time
 * @param stopped the training weight that stopped at each stage
 * @param columns how each column of the table was used
 * @param features how many features there are, with an effect or without
 * @param influences the columns that matter, most first; empty for the paper's model
 * @param effects weightiest first
 * @param changes largest first; null if they were not tested
 * @param check null if the model was not tried on unseen rows
 * @param calibration on the training rows
 * @param time null without one
 */
public record ModelReport(
    String fit,
    DateSpan dates,
    boolean refreshed,
    List<String> warnings,
    double[] stopped,
    Map<String, String> columns,
    int features,
    List<Influence> influences,
    List<PairPicture> pairs,
    EffectScale scale,
    List<Row> effects,
    List<Change> changes,
    HoldoutSummary check,
    List<Calibration> calibration,
    RateOverTime time,
    Tuning tuning) {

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
}
