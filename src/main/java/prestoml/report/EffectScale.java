package prestoml.report;

import java.util.Map;

/**
 * What a change in the linear predictor is called, which depends on the link.
 *
 * @param ratio whether it is shown by its exponential, as a factor
 * @param meaning for the report, under {@code heading}
 */
public record EffectScale(String name, boolean ratio, String heading, String meaning) {
  public static final EffectScale ODDS =
      new EffectScale(
          "odds ratio",
          true,
          "What moves the odds",
          "Each figure multiplies the odds of reaching a stage: ×1.20 is 20% higher odds, and ×0.80 is 20% lower.");

  private static final Map<String, EffectScale> BY_LINK =
      Map.of(
          "logit",
          ODDS,
          "probit",
          new EffectScale(
              "z-score shift",
              false,
              "What moves the chances",
              "Each figure is added to the z-score of reaching a stage: +0.20 takes a chance of 50% to 58%, and one of 1% to 1.7%."),
          "cloglog",
          new EffectScale(
              "hazard ratio",
              true,
              "What moves the chances",
              "Each figure multiplies the hazard of reaching a stage. A small chance is multiplied by nearly the same: ×1.20 takes 1% to 1.2%."));

  public static EffectScale of(String link) {
    return BY_LINK.get(link);
  }

  double shown(double change) {
    return ratio ? Math.exp(change) : change;
  }

  /** {@link Effect#LEAST_CHANGE} in words. */
  String least() {
    return ratio ? "1%" : "0.01";
  }
}
