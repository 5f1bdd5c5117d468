package prestoml.model;

import java.io.Serializable;
import java.util.Arrays;
import prestoml.util.Checks;

/**
 * How one variable was distributed over the training rows, against which new rows' drift is judged.
 *
 * @param weight of those rows, as faded
 * @param rows how many independent rows of equal weight they are worth
 * @param missing the share of the weight that lacked a value
 * @param shares those of the rest, in each of the bins
 * @param scatter the mean squared Hellinger distance of one day's rows from all, beyond chance
 */
public record Baseline(
    Bins bins,
    double weight,
    double rows,
    double missing,
    double[] shares,
    double scatter,
    Arrivals arrivals)
    implements Serializable {
  public Baseline {
    Checks.require(
        shares.length == bins.size()
            && weight > 0
            && rows > 0
            && missing >= 0
            && missing <= 1
            && scatter >= 0
            && arrivals != null,
        "a column's distribution is out of range");
  }

  /** The same rows, with another's scatter between days and pace of new levels. */
  public Baseline asUsualAs(Baseline other) {
    return new Baseline(bins, weight, rows, missing, shares, other.scatter, other.arrivals);
  }

  /** With later rows in the same bins, while these keep the share {@code kept} of their weight. */
  public Baseline plus(Baseline later, double kept) {
    double all = kept * weight + later.weight;
    double now = later.weight / all;
    double before = 1 - now;
    double presentBefore = before * (1 - missing);
    double presentNow = now * (1 - later.missing);
    double present = Math.max(Double.MIN_NORMAL, presentBefore + presentNow);
    double[] both = new double[shares.length];
    Arrays.setAll(both, i -> (presentBefore * shares[i] + presentNow * later.shares[i]) / present);
    return new Baseline(
        bins,
        all,
        1 / (before * before / rows + now * now / later.rows),
        Math.min(1, before * missing + now * later.missing),
        both,
        before * scatter + now * later.scatter,
        arrivals.plus(later.arrivals, kept));
  }
}
