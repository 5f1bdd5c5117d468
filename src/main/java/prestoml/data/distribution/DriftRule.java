package prestoml.data.distribution;

import java.util.Optional;
import org.apache.commons.math3.distribution.ChiSquaredDistribution;
import prestoml.model.Arrivals;
import prestoml.model.Baseline;
import prestoml.model.Hellinger;

/**
 * Judges one variable's new values against its baseline. docs/internals/drift.md explains the rule.
 *
 * @param rows how many independent ones the new rows are worth
 * @param usual the share of new levels to expect of them
 * @param variables how many are judged in the same run
 */
public record DriftRule(
    Gauge gauge,
    Baseline baseline,
    BinCounts now,
    double rows,
    Arrivals.Usual usual,
    int variables) {
  /**
   * A smaller Hellinger distance is no drift, however many rows show it. It takes a share of 0 to
   * 2%, or one of 50% to 64%.
   */
  public static final double LEAST_DISTANCE = 0.1;

  /**
   * Once there are {@link #ENOUGH_ROWS}, chance is not allowed to explain more, however uneven
   * their weights or groups.
   */
  private static final double MOST_BY_CHANCE = 0.65;

  private static final int ENOUGH_ROWS = 20;

  /**
   * The chance of any false alarm in one run, at most, for rows that are drawn as the training rows
   * were.
   */
  private static final double RISK = 0.01;

  /** In standard deviations of the training days. */
  private static final double SCATTERS = 2;

  /** However the training days differed, gaps and strays past this distance are drift. */
  private static final double MOST_ALLOWANCE = 0.3;

  /**
   * What has changed: the share that is missing; that which is unseen or out of range; or the
   * distribution.
   */
  public enum Change {
    GAPS,
    STRAYS,
    SHAPE
  }

  /** The first that there is. */
  public Optional<Change> change() {
    return hasGaps()
        ? Optional.of(Change.GAPS)
        : hasStrays()
            ? Optional.of(Change.STRAYS)
            : Optional.of(Change.SHAPE).filter(unused -> hasMoved());
  }

  /** Over the gaps and the bins, or that of the strays from their usual share if it is larger. */
  public double distance() {
    return Math.max(
        Hellinger.distance(
            Hellinger.withGaps(baseline.missing(), baseline.shares()),
            Hellinger.withGaps(now.missing(), now.shares())),
        Hellinger.distance(Math.min(now.outside(), usual.mean()), now.outside()));
  }

  /**
   * The least distance that counts as drift.
   *
   * @param count how many new rows there are
   * @param worth how many independent ones the comparison is worth
   */
  public static double threshold(int freedom, double count, double worth, int variables) {
    double chiSquared =
        new ChiSquaredDistribution(null, freedom)
            .inverseCumulativeProbability(1 - RISK / (Change.values().length * variables));
    double byChance = Math.sqrt(Hellinger.squaredByChance(chiSquared, worth));
    return Math.max(
        LEAST_DISTANCE, count < ENOUGH_ROWS ? byChance : Math.min(MOST_BY_CHANCE, byChance));
  }

  /** Among these shares of the new and of the training rows, which are a sample too. */
  private double among(int freedom, double share, double trainingShare) {
    return threshold(
        freedom,
        (double) now.count() * share,
        1 / (1 / (rows * share) + 1 / (baseline.rows() * trainingShare)),
        variables);
  }

  private double amongPresent(int freedom) {
    return among(freedom, now.present() / now.weight(), 1 - baseline.missing());
  }

  private double allowance() {
    return SCATTERS * Math.sqrt(baseline.scatter());
  }

  private boolean hasGaps() {
    return Hellinger.distance(baseline.missing(), now.missing())
        > among(1, 1, 1) + (now.missing() == 1 ? 0 : Math.min(MOST_ALLOWANCE, allowance()));
  }

  private boolean hasStrays() {
    return now.outside() > usual.most()
        && Hellinger.distance(usual.most(), now.outside())
            > amongPresent(1)
                + (gauge instanceof Gauge.Amount ? Math.min(MOST_ALLOWANCE, allowance()) : 0);
  }

  /** Where new levels arrive, as many old ones may leave. */
  private boolean hasMoved() {
    return Hellinger.distance(baseline.shares(), now.shares())
        > amongPresent(Hellinger.freedom(baseline.shares()))
            + allowance()
            + Hellinger.distance(0, usual.most());
  }
}
