package prestoml.scoring;

import java.io.Serializable;

/**
 * Intervals for a row's reach probabilities. A prediction is a mean chance, and the mean of a rare
 * and unsure chance lies above its median, by half the variance in log-odds. An interval is even
 * about that median, and always holds the prediction.
 *
 * @param deviations how many standard deviations they reach to each side
 */
public record Intervals(Spread spread, double deviations) implements Serializable {
  /** Those that are meant to hold the true chance for this share of rows. */
  public static Intervals of(Spread spread, double level) {
    return new Intervals(spread, deviations(level));
  }

  /**
   * The z for which a standard normal lies between -z and z with this chance. The JDK has no such
   * function.
   */
  public static double deviations(double level) {
    Checks.require(
        level > 0 && level < 1, "an interval's level must be between 0 and 1, as 0.9 is");
    double low = 0;
    double high = 8;
    while (high - low > 1e-12) {
      double z = (low + high) / 2;
      // The chance is twice the density at z times z + z^3 / 3 + z^5 / (3 5) and so on.
      double sum = 0;
      for (double term = z, n = 3; term > 1e-17 * sum; term *= z * z / n, n += 2) {
        sum += term;
      }
      if (sum * Math.exp(-z * z / 2) * Math.sqrt(2 / Math.PI) < level) {
        low = z;
      } else {
        high = z;
      }
    }
    return low;
  }

  /**
   * The lower ends and the upper ends, from the row's repaired log-odds. Each are in falling order
   * too.
   */
  public double[][] of(Features row, double[] logOdds) {
    double[] variances = spread.variances(row);
    double[][] ends = new double[2][logOdds.length];
    for (int k = 0; k < logOdds.length; k++) {
      double median = logOdds[k] + (Reach.sigmoid(logOdds[k]) - 0.5) * spread.unexplained()[k];
      ends[0][k] = Math.min(logOdds[k], median - deviations * Math.sqrt(variances[k]));
      ends[1][k] = Math.max(logOdds[k], median + deviations * Math.sqrt(variances[k]));
    }
    for (int side = 0; side < ends.length; side++) {
      Reach.repair(ends[side]);
      ends[side] = Reach.reachProbabilities(ends[side]);
    }
    return ends;
  }
}
