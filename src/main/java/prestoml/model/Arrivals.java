package prestoml.model;

import java.io.Serializable;
import java.util.Arrays;
import prestoml.util.Checks;

/**
 * The pace at which a category gets new levels. Shares are of the rows that have a value.
 *
 * @param rare the share whose level no other training row had, which is the Good-Turing estimate of
 *     the next row's being new
 * @param moments for each of the {@link #LAGS}, the days that were tried: their weight, and the
 *     weighted sums of their share of levels that were unknown so many days before, and of its
 *     square
 */
public record Arrivals(double rare, double[][] moments) implements Serializable {
  /** 1 day, 2, 4 and so on. */
  public static final int LAGS = 10;

  public static final Arrivals NONE = new Arrivals(0, new double[0][]);

  /** The share of new levels to expect, and its standard deviation from day to day. */
  public record Usual(double mean, double deviation) {}

  public Arrivals {
    Checks.require(
        rare >= 0
            && moments.length <= LAGS
            && Arrays.stream(moments).allMatch(own -> own.length == 3),
        "a column's pace of new levels is out of range");
  }

  /** The longest lag that is no longer than so many days. */
  public static int lag(long days) {
    return Math.min(LAGS - 1, Long.SIZE - 1 - Long.numberOfLeadingZeros(Math.max(1, days)));
  }

  /** With one more day that was tried. */
  public Arrivals plus(int lag, double weight, double share) {
    double[][] one = new double[lag + 1][3];
    one[lag] = new double[] {weight, weight * share, weight * share * share};
    return plus(new Arrivals(rare, one), 1);
  }

  Arrivals plus(Arrivals later, double kept) {
    double[][] all = new double[Math.max(moments.length, later.moments.length)][3];
    for (int lag = 0; lag < all.length; lag++) {
      for (int i = 0; i < 3; i++) {
        all[lag][i] =
            (lag < moments.length ? kept * moments[lag][i] : 0)
                + (lag < later.moments.length ? later.moments[lag][i] : 0);
      }
    }
    return new Arrivals(rare, all);
  }

  /**
   * So many days past the training rows. It is straight between the lags that were tried, and past
   * the last the part that is not due to rare levels goes on growing.
   */
  public Usual after(long days) {
    Usual before = new Usual(rare, 0);
    double from = 0;
    for (int lag = 0; lag < moments.length; lag++) {
      double[] own = moments[lag];
      if (own[0] > 0) {
        double mean = own[1] / own[0];
        Usual here = new Usual(mean, Math.sqrt(Math.max(0, own[2] / own[0] - mean * mean)));
        if (days <= 1 << lag) {
          double along = (Math.max(1, (double) days) - from) / ((1 << lag) - from);
          return new Usual(before.mean + along * (here.mean - before.mean), here.deviation);
        }
        before = here;
        from = 1 << lag;
      }
    }
    double times = from == 0 ? 1 : (double) days / from;
    return new Usual(
        Math.min(1, before.mean + Math.max(0, before.mean - rare) * (times - 1)),
        before.deviation * Math.sqrt(times));
  }
}
