package prestoml.metrics;

import org.apache.commons.math3.distribution.BetaDistribution;
import org.apache.commons.math3.distribution.TDistribution;

/**
 * The sums of some {@link Trials}.
 *
 * @param weightSquares the sum of each event's squared weight; {@code eventSquares} is that of
 *     those that reached the stage
 * @param calibration the weight that reached the stage, over the weight predicted to
 * @param difference the model's log loss less these scores', over the weight
 * @param ruledOut how many rows had an outcome whose chance was given as 0
 */
public record StageTotals(
    long rows,
    double loss,
    double weightSquares,
    double eventSquares,
    RatioSums calibration,
    RatioSums difference,
    long ruledOut,
    double logLoss,
    double brier) {
  public static final StageTotals NONE =
      new StageTotals(0, 0, 0, 0, RatioSums.NONE, RatioSums.NONE, 0, 0, 0);

  /** Of an interval. */
  public static final double LEVEL = 0.95;

  public double weight() {
    return difference.bottom();
  }

  public double events() {
    return calibration.top();
  }

  public double observed() {
    return events() / weight();
  }

  public double predicted() {
    return calibration.bottom() / weight();
  }

  /**
   * The ends of an interval for predicted over observed: the predicted rate over those of the
   * Clopper-Pearson interval for the observed one. As in Korn and Graubard's, that is taken at the
   * effective number of rows.
   */
  public double[] interval() {
    if (rows == 0) {
      return new double[] {Double.NaN, Double.NaN};
    }
    double trials = effectiveRows();
    double reached = observed() * trials;
    double stopped = trials - reached;
    double low = reached > 0 ? quantile(reached, stopped + 1, (1 - LEVEL) / 2) : 0;
    double high = stopped > 0 ? quantile(reached + 1, stopped, (1 + LEVEL) / 2) : 1;
    return new double[] {predicted() / high, predicted() / low};
  }

  /**
   * As many independent rows of equal weight as would tell the rate so well. Clusters can only
   * lower it.
   */
  private double effectiveRows() {
    double rate = observed();
    if (!(rate > 0 && rate < 1)) {
      return weight() * weight() / weightSquares;
    }
    double independent =
        eventSquares * (1 - rate) * (1 - rate) + (weightSquares - eventSquares) * rate * rate;
    // Where each row is a cluster, neither factor may widen the interval.
    double few = Math.pow(criticalValue(calibration.clusters()) / criticalValue(rows), 2);
    double clustered = few * calibration.residualVariance() * (double) (rows - 1) / (double) rows;
    return events() * (weight() - events()) / (clustered > independent ? clustered : independent);
  }

  /** In standard errors, at {@link #LEVEL}, of a mean of so many clusters: Student's t. */
  public static double criticalValue(long clusters) {
    return new TDistribution(null, (double) Math.max(1, Math.min(1000, clusters - 1)))
        .inverseCumulativeProbability((1 + LEVEL) / 2);
  }

  /** The solver's default accuracy is absolute, and too coarse for a rare event. */
  private static double quantile(double alpha, double beta, double share) {
    return new BetaDistribution(null, alpha, beta, 1e-15).inverseCumulativeProbability(share);
  }
}
