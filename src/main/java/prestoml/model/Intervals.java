package prestoml.model;

import java.io.Serializable;
import org.apache.commons.numbers.gamma.InverseErf;
import prestoml.util.Checks;
import prestoml.util.Features;

/**
 * Intervals for a row's reach probabilities. A prediction is a mean chance, and the mean of a rare
 * and unsure chance lies above its median, by half the variance in log-odds. An interval is even
 * about that median, and always holds the prediction.
 *
 * @param averaged whether each prediction is the mean over its own row's variance. If not, the
 *     intercepts have made up for the mean variance
 * @param deviations how many standard deviations they reach to each side
 */
public record Intervals(boolean averaged, PredictiveVariance variance, double deviations)
    implements Serializable {

  /** The z for which a standard normal lies between -z and z with this chance. */
  public static double deviations(double level) {
    Checks.require(
        level > 0 && level < 1, "an interval's level must be between 0 and 1, as 0.9 is");
    return Math.sqrt(2) * InverseErf.value(level);
  }

  /**
   * The lower ends and the upper ends, from the row's repaired log-odds. Each are in falling order
   * too.
   */
  public double[][] of(Features row, double[] logOdds) {
    double[] variances = variance.variances(row);
    double[] above = averaged ? variances : variance.unexplained();
    double[][] ends = new double[2][logOdds.length];
    for (int k = 0; k < logOdds.length; k++) {
      double median = logOdds[k] + (Reach.sigmoid(logOdds[k]) - 0.5) * above[k];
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
