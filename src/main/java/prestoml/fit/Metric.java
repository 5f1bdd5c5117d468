package prestoml.fit;

import java.util.Arrays;
import prestoml.model.Reach;

/** What cross-validation minimises. */
public enum Metric {
  LOG_LOSS("logLoss"),
  BRIER("brier"),
  RARE_LOG_LOSS("rareLogLoss"),

  /**
   * The Brier score before crossings are repaired, as in the paper. An overfitted rare boundary
   * crosses the one before it, and the repair would hide much of the damage.
   */
  RAW_BRIER("rawBrier"),

  /**
   * The sum of each boundary's own binary log loss, before any repair. The ensemble weighs by it,
   * since one held-out row between two boundaries that nearly touch can swamp {@link #LOG_LOSS}.
   */
  REACH_LOG_LOSS("reachLogLoss");

  private final String paramValue;

  Metric(String paramValue) {
    this.paramValue = paramValue;
  }

  public String paramValue() {
    return paramValue;
  }

  public static Metric named(String paramValue) {
    return Arrays.stream(values())
        .filter(metric -> metric.paramValue.equals(paramValue))
        .findFirst()
        .orElseThrow();
  }

  /**
   * The log loss that says how sure a difference in this metric is. Brier scores have no such scale
   * of their own.
   */
  public Metric witness() {
    return this == BRIER || this == RAW_BRIER ? LOG_LOSS : this;
  }

  /** One row's loss, from its log-odds as the formula gives them and as they are after repair. */
  public double loss(double[] raw, double[] repaired, int stage) {
    return switch (this) {
      case LOG_LOSS -> -Reach.logProbability(repaired, stage);
      case BRIER -> Reach.brier(Reach.stageProbabilities(repaired), stage);
      case RARE_LOG_LOSS -> binaryLoss(repaired, repaired.length - 1, stage);
      case RAW_BRIER -> Reach.brier(gaps(Reach.reachProbabilities(raw)), stage);
      case REACH_LOG_LOSS -> reachLoss(raw, stage);
    };
  }

  /**
   * The boundaries share one logarithm, of the product of their 1 + odds. That is kept less 1, so
   * small odds lose no digits.
   */
  private static double reachLoss(double[] logOdds, int stage) {
    double straight = 0;
    double excess = 0;
    for (int k = 0; k < logOdds.length; k++) {
      double x = stage > k ? -logOdds[k] : logOdds[k];
      straight += Math.max(x, 0);
      excess += Math.exp(-Math.abs(x)) * (1 + excess);
    }
    return straight + Reach.log1p(excess);
  }

  private static double binaryLoss(double[] logOdds, int boundary, int stage) {
    return Reach.softplus(stage > boundary ? -logOdds[boundary] : logOdds[boundary]);
  }

  /** Each stage's reach less the next one's, which is negative where they cross. */
  private static double[] gaps(double[] reach) {
    double[] gaps = new double[reach.length + 1];
    Arrays.setAll(gaps, k -> (k == 0 ? 1 : reach[k - 1]) - (k == reach.length ? 0 : reach[k]));
    return gaps;
  }
}
