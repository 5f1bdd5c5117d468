package prestoml.feature;

import java.io.Serializable;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import prestoml.util.Checks;
import prestoml.util.Features;
import prestoml.util.Indices;

/**
 * The features of one amount. With more than two values they are its value clipped to the middle
 * 99%, the normal score of its rank, and hat functions of its rank at {@link #DEPTH} resolutions.
 * With two it is a flag, and with one it has none. Beyond the knots every feature stays as it is at
 * the last.
 *
 * @param knots rising values
 * @param ranks the share of the training weight below each knot, counting half of its own
 * @param scores the second line at each knot
 * @param line the first line
 */
public record Curve(double[] knots, double[] ranks, double[] scores, Line line)
    implements Serializable {
  public static final int LINES = 2;
  public static final int DEPTH = 5;
  public static final int STEPS = 1 << DEPTH;
  public static final int HATS = STEPS - 1;

  /** Under its fixed prior, a curve's steps then add up to about one unit of log-odds. */
  private static final double STEP_HEIGHT = 0.5;

  /** Runs straight from {@code atLow} to {@code atHigh}, and is flat beyond. */
  public record Line(double low, double high, double atLow, double atHigh) implements Serializable {
    public double at(double value) {
      return value <= low
          ? atLow
          : value >= high ? atHigh : atLow + (atHigh - atLow) * ((value - low) / (high - low));
    }
  }

  public Curve {
    Checks.require(
        knots.length > 0 && ranks.length == knots.length && scores.length == knots.length,
        "a curve's tables differ in length");
    for (int i = 0; i < knots.length; i++) {
      Checks.require(
          Double.isFinite(knots[i] + scores[i])
              && ranks[i] >= 0
              && ranks[i] <= 1
              && (i == 0 || knots[i] > knots[i - 1]),
          "a curve's table is out of order");
    }
    Checks.requireFinite(
        new double[] {line.low, line.high, line.atLow, line.atHigh}, "a curve's line");
  }

  /** The number of features, as {@link #encode} makes them. */
  int size(boolean rising) {
    return knots.length > 2 ? LINES + (rising ? STEPS : HATS) : knots.length - 1;
  }

  /** If they are to be {@code rising}, {@link #STEPS} sloping steps take the place of the hats. */
  void encode(double value, boolean rising, int first, Features.Builder into) {
    if (knots.length > 1) {
      into.add(first, line.at(value));
    }
    if (knots.length <= 2) {
      return;
    }
    int found = Arrays.binarySearch(knots, value + 0.0);
    int below = Math.max(0, Math.min(knots.length - 2, found >= 0 ? found : -found - 2));
    double along =
        Math.max(0, Math.min(1, (value - knots[below]) / (knots[below + 1] - knots[below])));
    into.add(first + 1, scores[below] + along * (scores[below + 1] - scores[below]));
    double rank = ranks[below] + along * (ranks[below + 1] - ranks[below]);
    if (rising) {
      for (int step = 0; step < STEPS; step++) {
        // Each is zero for most rows.
        into.add(
            first + LINES + step,
            STEP_HEIGHT
                * (Math.max(0, Math.min(1, rank * STEPS - step)) - (2 * step < STEPS ? 1 : 0)));
      }
      return;
    }
    // Each finer hat is lower by the root of a half, which makes equal priors on them a Brownian
    // bridge.
    double height = 1;
    for (int hats = 1; hats < 1 << DEPTH; hats *= 2, height *= Math.sqrt(0.5)) {
      int hat = Math.min(hats - 1, (int) (rank * hats));
      into.add(
          first + LINES + hats - 1 + hat, height * (1 - Math.abs(2 * (rank * hats - hat) - 1)));
    }
  }

  /**
   * Whether the {@link #bends} lose nothing by being rounded, as they do among huge values that lie
   * close together.
   */
  public boolean hasExactBends() {
    return IntStream.range(1, knots.length)
        .allMatch(
            i ->
                Math.ulp(Math.abs(knots[i]) + Math.abs(knots[i - 1]))
                    < 1e-11 * (knots[i] - knots[i - 1]));
  }

  /** The values between which every feature is straight. */
  double[] bends() {
    DoubleStream.Builder bends = DoubleStream.builder().add(line.low).add(line.high).add(knots[0]);

    for (int i = 1; i < knots.length; i++) {
      bends.add(knots[i]);
      for (int step = (int) (ranks[i - 1] * STEPS) + 1; step < ranks[i] * STEPS; step++) {
        double along = ((double) step / STEPS - ranks[i - 1]) / (ranks[i] - ranks[i - 1]);
        bends.add(knots[i - 1] + along * (knots[i] - knots[i - 1]));
      }
    }
    return bends.build().map(bend -> bend + 0.0).sorted().distinct().toArray();
  }

  /** The knots at the middle of so many equal shares of the rows; or all, if they are few. */
  double[] quantiles(int shares) {
    IntToDoubleFunction middle =
        i -> knots[Indices.least(ranks.length, j -> Math.abs(ranks[j] - (i + 0.5) / shares))];
    double[] values =
        knots.length <= shares / 2
            ? knots
            : IntStream.range(0, shares).mapToDouble(middle).distinct().toArray();
    return values.length > 2
        ? values
        : DoubleStream.of(knots[0], knots[knots.length - 1]).distinct().toArray();
  }
}
