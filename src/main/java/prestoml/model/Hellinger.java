package prestoml.model;

import java.util.Arrays;
import java.util.stream.DoubleStream;

/**
 * The Hellinger distance: 0 between equal distributions, and 1 between those that share no value.
 */
public final class Hellinger {
  private Hellinger() {}

  /** Between two sets of shares. */
  public static double distance(double[] one, double[] other) {
    double squares = 0;
    for (int i = 0; i < one.length; i++) {
      squares += Math.pow(Math.sqrt(one[i]) - Math.sqrt(other[i]), 2);
    }
    return Math.min(1, Math.sqrt(squares / 2));
  }

  /** Between two chances of an event. */
  public static double distance(double one, double other) {
    return distance(
        new double[] {one, Math.max(0, 1 - one)}, new double[] {other, Math.max(0, 1 - other)});
  }

  /** The shares of the rows that lack a value, and of those in each bin. */
  public static double[] withGaps(double missing, double[] shares) {
    return DoubleStream.concat(
            DoubleStream.of(missing), Arrays.stream(shares).map(own -> own * (1 - missing)))
        .toArray();
  }

  /**
   * The squared distance at which a sample of so many rows has this chi-squared statistic. It is
   * twice the large-sample one, as it can be where bins are nearly empty.
   */
  public static double squaredByChance(double chiSquared, double rows) {
    return chiSquared / (4 * rows);
  }

  /** The degrees of freedom of a sample from these shares. */
  public static int freedom(double[] shares) {
    return (int) Math.max(1, Arrays.stream(shares).filter(own -> own > 0).count() - 1);
  }
}
