package prestoml.model;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Map;
import java.util.Optional;
import prestoml.util.Checks;
import prestoml.util.Matrices;

/**
 * The pace at which a category gets new levels. Shares are of the rows that have a value.
 *
 * @param rare the share whose level would be unknown without the row itself, which is the
 *     Good-Turing estimate of the next row's being new
 * @param moments for each of the {@link #LAGS}, the days that were tried: their weight, and the
 *     weighted sums of their share of levels that were unknown so many days before, and of its
 *     square; then the largest such share
 */
public record Arrivals(double rare, double[][] moments) implements Serializable {
  /** 1 day, 2, 4 and so on. */
  public static final int LAGS = 10;

  public static final Arrivals NONE = new Arrivals(0, new double[0][]);

  /** In standard deviations of the days that were tried. */
  private static final double DEVIATIONS = 3;

  private static final int FIELDS = 4;

  /** The share of new levels to expect, and the most that is no surprise. */
  public record Usual(double mean, double most) {}

  public Arrivals {
    Checks.require(
        rare >= 0
            && moments.length <= LAGS
            && Arrays.stream(moments).allMatch(own -> own.length == FIELDS),
        "a column's pace of new levels is out of range");
  }

  /** The longest lag that is no longer than so many days. */
  public static int lag(long days) {
    return Math.min(LAGS - 1, Long.SIZE - 1 - Long.numberOfLeadingZeros(Math.max(1, days)));
  }

  /** With one more day that was tried. */
  public Arrivals plus(int lag, double weight, double share) {
    double[][] one = new double[lag + 1][FIELDS];
    one[lag] =
        new double[] {weight, weight * share, weight * share * share, weight > 0 ? share : 0};
    return plus(new Arrivals(rare, one), 1);
  }

  public Arrivals plus(Arrivals later, double kept) {
    double[][] all = new double[Math.max(moments.length, later.moments.length)][FIELDS];
    for (int lag = 0; lag < all.length; lag++) {
      double[] before = lag < moments.length ? moments[lag] : new double[FIELDS];
      double[] after = lag < later.moments.length ? later.moments[lag] : new double[FIELDS];
      Arrays.setAll(
          all[lag],
          i -> i < FIELDS - 1 ? kept * before[i] + after[i] : Math.max(before[i], after[i]));
    }
    return new Arrivals(rare, all);
  }

  /**
   * So many days past the training rows. It is straight between the lags that were tried, and past
   * the last the part that is not due to rare levels goes on growing.
   */
  public Usual after(long days) {
    Usual before = new Usual(rare, rare);
    double from = 0;
    for (int lag = 0; lag < moments.length; lag++) {
      if (moments[lag][0] > 0) {
        Usual here = at(lag);
        if (days <= 1 << lag) {
          double along = (Math.max(1, (double) days) - from) / ((1 << lag) - from);
          double mean = before.mean + along * (here.mean - before.mean);
          return new Usual(mean, Math.max(mean, here.most));
        }
        before = here;
        from = 1 << lag;
      }
    }
    double growth = from == 0 ? 0 : Math.max(0, before.mean - rare) * ((double) days / from - 1);
    return new Usual(Math.min(1, before.mean + growth), Math.min(1, before.most + growth));
  }

  /**
   * One odd day makes for a large deviation, so the most is at most halfway from the worst day to
   * all.
   */
  private Usual at(int lag) {
    double[] own = moments[lag];
    double mean = own[1] / own[0];
    double deviation = Math.sqrt(Math.max(0, own[2] / own[0] - mean * mean));
    return new Usual(mean, Math.min(mean + DEVIATIONS * deviation, (1 + own[3]) / 2));
  }

  /**
   * Over the weight on each day since 1970, for training rows that end on the {@code last}. A row
   * without a day is taken to come next.
   */
  public Usual over(Map<Integer, Double> days, Optional<Long> last) {
    double[] sums = new double[3];
    days.forEach(
        (day, weight) -> {
          Usual own = after(last.map(end -> day - end).orElse(1L));
          Matrices.addTo(sums, new double[] {weight, weight * own.mean, weight * own.most});
        });
    return new Usual(sums[1] / sums[0], sums[2] / sums[0]);
  }
}
