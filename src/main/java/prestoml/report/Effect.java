package prestoml.report;

import java.math.BigDecimal;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * One feature's effect on the odds of reaching each stage.
 *
 * @param step the change in the feature that the odds ratios are for; 0 for an indicator's being
 *     set
 * @param logOdds the change in log-odds at each boundary for that step
 * @param weight how much the feature moves predictions: its largest standardised coefficient
 */
public record Effect(int feature, String name, double step, double[] logOdds, double weight) {
  /** A smaller change in log-odds, about 1% of the odds, is not pointed out. */
  public static final double LEAST_CHANGE = 0.01;

  public boolean changesAt(int boundary) {
    return boundary > 0 && Math.abs(logOdds[boundary] - logOdds[boundary - 1]) >= LEAST_CHANGE;
  }

  /** The sum of the changes between boundaries, standardised. */
  public double change() {
    double largest = Arrays.stream(logOdds).map(Math::abs).max().orElseThrow();
    return IntStream.range(1, logOdds.length)
            .filter(this::changesAt)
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
}
