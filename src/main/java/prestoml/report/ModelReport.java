package prestoml.report;

import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import prestoml.model.HoldoutSummary;

/**
 * What is told about a fitted model, in the terminal and in the report alike.
 *
 * @param fit one sentence on how it was fitted
 * @param stopped the training weight that stopped at each stage
 * @param uses how each column of the table was used
 * @param features how many features there are, with an effect or without
 * @param influences the columns that matter, most first; empty for the paper's model
 * @param effects weightiest first
 * @param changes largest first; null if they were not tested
 * @param holdout null if the model was not tried on unseen rows
 */
public record ModelReport(
    String title,
    String fit,
    List<String> warnings,
    List<String> stages,
    double[] stopped,
    Map<String, String> uses,
    int features,
    List<Influence> influences,
    EffectScale scale,
    List<Effect> effects,
    List<Change> changes,
    HoldoutSummary holdout,
    Tuning tuning) {
  private static final int EFFECTS_SHOWN = 10;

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

  /** The effects that change most between stages, then the weightiest that do not. */
  public String effectsText() {
    List<Effect> changing =
        effects.stream()
            .filter(effect -> effect.change() > 0)
            .sorted(Comparator.comparingDouble(effect -> -effect.change()))
            .toList();
    List<Effect> steady = effects.stream().filter(effect -> effect.change() == 0).toList();
    return (changing.isEmpty()
            ? "No effect changes by " + scale.least() + " or more between stages."
            : table(
                "Effects that change between stages ("
                    + scale.name()
                    + "s; * marks "
                    + scale.least()
                    + " or more)",
                changing))
        + (steady.isEmpty()
            ? ""
            : "\n\n"
                + table(
                    "Effects that are the same at every stage, to "
                        + scale.least()
                        + " ("
                        + scale.name()
                        + "s)",
                    steady));
  }

  private String table(String heading, List<Effect> shown) {
    TextTable table =
        new TextTable(
            Stream.concat(Stream.of("feature"), stages().stream().skip(1).map(stage -> stage + " "))
                .toList());
    shown.stream()
        .limit(EFFECTS_SHOWN)
        .forEach(
            effect ->
                table.add(
                    Stream.concat(
                            Stream.of(effect.label()),
                            IntStream.range(0, effect.logOdds().length)
                                .mapToObj(
                                    k ->
                                        TextTable.number(scale.shown(effect.logOdds()[k]), 3)
                                            + (effect.changesAt(k) ? "*" : " ")))
                        .toList()));
    return heading
        + "\n"
        + table
        + (shown.size() > EFFECTS_SHOWN
            ? "\n  and " + (shown.size() - EFFECTS_SHOWN) + " more"
            : "");
  }
}
