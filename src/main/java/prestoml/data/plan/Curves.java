package prestoml.data.plan;

import java.util.Arrays;
import java.util.BitSet;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.special.Erf;
import prestoml.feature.Curve;

/**
 * Makes an amount's {@link Curve} from its distribution. Only ranks and shares of the range enter,
 * so the units do not matter.
 */
final class Curves {
  /**
   * A column with more values than this keeps one for each such share of its weight, and its two
   * ends.
   */
  private static final int KNOTS = 256;

  private static final double CLIPPED_SHARE = 0.005;
  private static final double EXTREME_RANK = 0.002;

  /** Sums of weights differ in their last digits with the order of the rows. */
  private static final double ROUNDING = 1e-9;

  private final double[] values;
  private final double[] shares;
  private final double[] ranks;

  Curves(ValueSketch.Masses masses) {
    values = masses.values();
    double total = Arrays.stream(masses.weights()).sum();
    shares = Arrays.stream(masses.weights()).map(weight -> weight / total).toArray();
    ranks = new double[shares.length];
    double below = 0;
    for (int i = 0; i < ranks.length; below += shares[i++]) {
      ranks[i] = Math.min(1, below + shares[i] / 2);
    }
  }

  /** The first value at or past this share of the weight. */
  private int place(double share) {
    int found = Arrays.binarySearch(ranks, share);
    int above = Math.min(ranks.length - 1, found >= 0 ? found : -found - 1);
    return above > 0 && ranks[above - 1] + shares[above - 1] / 2 >= share - ROUNDING
        ? above - 1
        : above;
  }

  double median() {
    return values[place(0.5)];
  }

  double[] bulk() {
    return new double[] {values[place(CLIPPED_SHARE)], values[place(1 - CLIPPED_SHARE)]};
  }

  Curve curve() {
    int last = values.length - 1;
    if (last < 2) {
      return new Curve(
          values, ranks, new double[values.length], new Curve.Line(values[0], values[last], 0, 1));
    }
    // A value that holds much of the weight keeps its neighbours too, or the ranks beside it would
    // be far off.
    BitSet chosen = new BitSet();
    chosen.set(0, values.length <= KNOTS ? last : 1);
    chosen.set(last);
    for (int knot = 1; knot < KNOTS; knot++) {
      int i = place((double) knot / KNOTS);
      int beside = shares[i] > 1.0 / KNOTS + ROUNDING ? 1 : 0;
      chosen.set(Math.max(0, i - beside), Math.min(last, i + beside) + 1);
    }
    int[] kept = chosen.stream().toArray();
    double[] scores =
        Arrays.stream(ranks)
            .map(rank -> Math.max(EXTREME_RANK, Math.min(1 - EXTREME_RANK, rank)))
            .map(rank -> Math.sqrt(2) * Erf.erfInv(2 * rank - 1))
            .toArray();
    DoubleUnaryOperator standardScore = standardiser(i -> scores[i]);
    return new Curve(
        Arrays.stream(kept).mapToDouble(i -> values[i]).toArray(),
        Arrays.stream(kept).mapToDouble(i -> ranks[i]).toArray(),
        Arrays.stream(kept).mapToDouble(i -> standardScore.applyAsDouble(scores[i])).toArray(),
        line());
  }

  private Curve.Line line() {
    int low = place(CLIPPED_SHARE);
    int high = place(1 - CLIPPED_SHARE);
    Curve.Line span =
        high > low
            ? new Curve.Line(values[low], values[high], 0, 1)
            : new Curve.Line(values[0], values[values.length - 1], 0, 1);
    DoubleUnaryOperator standard = standardiser(i -> span.at(values[i]));
    return new Curve.Line(
        span.low(), span.high(), standard.applyAsDouble(0), standard.applyAsDouble(1));
  }

  /**
   * Gives a feature mean 0 and variance a half, so that an amount's two lines together have
   * variance 1.
   */
  private DoubleUnaryOperator standardiser(IntToDoubleFunction feature) {
    double mean =
        IntStream.range(0, shares.length)
            .mapToDouble(i -> shares[i] * feature.applyAsDouble(i))
            .sum();
    double variance =
        IntStream.range(0, shares.length)
            .mapToDouble(i -> shares[i] * Math.pow(feature.applyAsDouble(i) - mean, 2))
            .sum();
    // A column that is nearly constant would get rare values so large that no prior could hold
    // them.
    double deviation = Math.sqrt(2 * Math.max(variance, EXTREME_RANK));
    return value -> (value - mean) / deviation;
  }
}
