package prestoml.report;

import java.math.BigDecimal;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import prestoml.util.Text;

/**
 * One feature's effect on reaching each stage.
 *
 * @param step the change in the feature that the effect is of; 0 for an indicator's being set
 * @param logOdds the change in the linear predictor at each boundary for that step
 * @param weight how much the feature moves predictions: its largest standardised coefficient
 * @param changed for each boundary, whether the effect is pointed out as differing from the one
 *     before
 */
public record Effect(
    int feature, String name, double step, double[] logOdds, double weight, boolean[] changed) {
  /** A smaller change in log-odds, about 1% of the odds, is not pointed out. */
  public static final double LEAST_CHANGE = 0.01;

  private static final int SHOWN = 10;

  /** With every change of {@link #LEAST_CHANGE} pointed out. */
  public Effect(int feature, String name, double step, double[] logOdds, double weight) {
    this(feature, name, step, logOdds, weight, changes(logOdds, boundary -> LEAST_CHANGE));
  }

  /** Where the log-odds move by at least so much from the boundary before. */
  public static boolean[] changes(double[] logOdds, IntToDoubleFunction least) {
    boolean[] changed = new boolean[logOdds.length];
    for (int k = 1; k < changed.length; k++) {
      changed[k] = Math.abs(logOdds[k] - logOdds[k - 1]) >= least.applyAsDouble(k);
    }
    return changed;
  }

  /** The sum of the changes between boundaries, standardised. */
  public double change() {
    double largest = Arrays.stream(logOdds).map(Math::abs).max().orElseThrow();
    return IntStream.range(1, logOdds.length)
            .filter(k -> changed[k])
            .mapToDouble(k -> Math.abs(logOdds[k] - logOdds[k - 1]))
            .sum()
        * weight
        / largest;
  }

  /** The name, and for an amount its step. */
  public String label() {
    return step == 0
        ? name
        : name + " +" + BigDecimal.valueOf(step).stripTrailingZeros().toPlainString();
  }

  /** Those that change most between stages, then the weightiest that do not. */
  public static String text(List<Effect> effects, List<String> stages, EffectScale scale) {
    List<Effect> changing =
        effects.stream()
            .filter(effect -> effect.change() > 0)
            .sorted(Comparator.comparingDouble(effect -> -effect.change()))
            .toList();
    List<Effect> steady = effects.stream().filter(effect -> effect.change() == 0).toList();
    String text =
        changing.isEmpty()
            ? Text.format("No effect changes by %s or more between stages.", scale.least())
            : Text.format(
                "Effects that change between stages (%ss; * marks %s or more)\n%s",
                scale.name(), scale.least(), table(changing, stages, scale));
    return steady.isEmpty()
        ? text
        : Text.format(
            "%s\n\nEffects that are the same at every stage, to %s (%ss)\n%s",
            text, scale.least(), scale.name(), table(steady, stages, scale));
  }

  private static String table(List<Effect> effects, List<String> stages, EffectScale scale) {
    TextTable table = new TextTable("feature", stages.size() - 1, k -> stages.get(k + 1) + " ");
    for (Effect own : effects) {
      table.add(
          own.label(),
          k -> TextTable.number(scale.shown(own.logOdds[k]), 3) + (own.changed[k] ? "*" : " "));
    }
    return table.first(SHOWN);
  }
}
