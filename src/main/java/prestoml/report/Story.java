package prestoml.report;

import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.ml.linalg.Matrix;
import prestoml.PrestoModel;
import prestoml.PrestoSummary;
import prestoml.metrics.Scores;

/**
 * What is told about a fitted model, in the terminal and in the report alike.
 *
 * @param uses how each column of the table was used
 * @param scores the model's predictions beside the outcomes
 */
public record Story(
    String title,
    PrestoModel model,
    List<Effect> effects,
    Scores scores,
    Map<String, String> uses,
    List<String> warnings) {
  private static final int EFFECTS_SHOWN = 10;

  public List<String> stages() {
    return List.of(model.stageNames());
  }

  /** One sentence on the penalty and the solver. */
  public String fitSentence() {
    PrestoSummary summary = model.summary();
    return (model.getTuning().equals("ensemble")
            ? "an ensemble of many fits, of which the best alone has "
            : "")
        + "regParam "
        + TextTable.number(summary.regParam(), 3)
        + (summary.regParams().length == 0
            ? ""
            : ", chosen from "
                + summary.regParams().length
                + (summary.regParams().length == 1 ? " value" : " values")
                + " by held-out "
                + summary.tuningMetric())
        + "; "
        + (summary.converged() ? "converged" : "DID NOT CONVERGE")
        + " after "
        + summary.passes()
        + " passes; "
        + effects.size()
        + " of "
        + model.numFeatures()
        + " features have an effect; boundaries cross on "
        + String.format(Locale.ROOT, "%.2f%%", 100 * summary.crossingShare())
        + " of rows.";
  }

  /** Each stage's predicted and observed rate. */
  public TextTable rates() {
    TextTable table = new TextTable("reached", "predicted", "observed");
    List<Scores.Means> all = scores.meansAfterFirst(model.numClasses());
    for (int stage = 1; stage < model.numClasses(); stage++) {
      Scores.Means means = all.get(stage - 1);
      table.add(
          stages().get(stage),
          TextTable.percent(means.predicted()),
          TextTable.percent(means.observed()));
    }
    return table;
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
            ? "No effect changes by 1% or more between stages."
            : oddsRatios(
                "Effects that change between stages (odds ratios; * marks 1% or more)", changing))
        + (steady.isEmpty()
            ? ""
            : "\n\n"
                + oddsRatios(
                    "Effects that are the same at every stage, to 1% (odds ratios)", steady));
  }

  private String oddsRatios(String heading, List<Effect> shown) {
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
                                        TextTable.number(Math.exp(effect.logOdds()[k]), 3)
                                            + (effect.changesAt(k) ? "*" : " ")))
                        .toList()));
    return heading
        + "\n"
        + table
        + (shown.size() > EFFECTS_SHOWN
            ? "\n  and " + (shown.size() - EFFECTS_SHOWN) + " more"
            : "");
  }

  /** Each coefficient beside its standard error. */
  public TextTable standardErrors() {
    Matrix values = model.coefficientMatrix();
    Matrix errors = model.summary().coefficientStandardErrors();
    TextTable table =
        new TextTable(Stream.concat(Stream.of("feature"), stages().stream().skip(1)).toList());
    for (Effect effect : effects) {
      table.add(
          Stream.concat(
                  Stream.of(effect.name()),
                  IntStream.range(0, values.numRows())
                      .mapToObj(
                          k ->
                              TextTable.number(values.apply(k, effect.feature()), 4)
                                  + " ("
                                  + TextTable.number(errors.apply(k, effect.feature()), 3)
                                  + ")"))
              .toList());
    }
    return table;
  }
}
