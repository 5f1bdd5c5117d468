package prestoml.monitor;

import java.util.Optional;
import org.apache.commons.math3.distribution.ChiSquaredDistribution;
import prestoml.data.distribution.BinCounts;
import prestoml.data.distribution.Gauge;
import prestoml.model.Arrivals;
import prestoml.model.Baseline;
import prestoml.model.Hellinger;
import prestoml.report.Drift;

/**
 * Judges one variable's new values against its baseline. docs/internals/drift.md explains the rule.
 *
 * @param rows how many independent ones the new rows are worth
 * @param usual the share of new levels to expect of them
 * @param risk the chance of a false alarm that each of its tests may have
 */
record DriftRule(
    Gauge gauge, Baseline baseline, BinCounts now, double rows, Arrivals.Usual usual, double risk) {
  /** How many tests there are. */
  static final int TESTS = 3;

  /**
   * A smaller Hellinger distance is no drift, however many rows show it. It takes a share of 0 to
   * 2%, or one of 50% to 64%.
   */
  static final double LEAST_DISTANCE = 0.1;

  /** In standard deviations of the training days. */
  private static final double SCATTERS = 2;

  private static final double ARRIVALS = 3;

  /** However the training days differed, gaps and strays past this distance are drift. */
  private static final double MOST_ALLOWANCE = 0.3;

  Drift.Line line() {
    boolean named = gauge instanceof Gauge.Named;
    double expected = Math.min(now.outside(), usual.mean());
    double distance =
        Math.max(
            Hellinger.distance(
                Hellinger.withGaps(baseline.missing(), baseline.shares()),
                Hellinger.withGaps(now.missing(), now.shares())),
            Hellinger.distance(expected, now.outside()));
    return new Drift.Line(
        gauge.column(),
        now.missing(),
        baseline.missing(),
        named ? now.outside() : Double.NaN,
        named ? usual.mean() : Double.NaN,
        gauge instanceof Gauge.Amount ? now.outside() : Double.NaN,
        distance,
        Double.NaN,
        gaps().or(this::strays).or(this::shape).orElse(null));
  }

  private double allowance() {
    return SCATTERS * Math.sqrt(baseline.scatter());
  }

  private double mostUnseen() {
    return Math.min(1, usual.mean() + ARRIVALS * usual.deviation());
  }

  /**
   * The least distance that counts as drift, for a test of these shares of the new and of the
   * training rows.
   */
  private double threshold(int freedom, double share, double trainingShare) {
    return leastDistance(
        freedom, 1 / (1 / (rows * share) + 1 / (baseline.rows() * trainingShare)), risk);
  }

  /** The same for a sample of so many rows. */
  static double leastDistance(int freedom, double rows, double risk) {
    double chiSquared =
        new ChiSquaredDistribution(null, freedom).inverseCumulativeProbability(1 - risk);
    return Math.max(LEAST_DISTANCE, Math.sqrt(Hellinger.squaredByChance(chiSquared, rows)));
  }

  private double present() {
    return now.present() / now.weight();
  }

  private Optional<String> gaps() {
    double least =
        threshold(1, 1, 1) + (now.missing() == 1 ? 0 : Math.min(MOST_ALLOWANCE, allowance()));
    return Optional.of(DriftReasons.missing(now.missing(), baseline.missing()))
        .filter(unused -> Hellinger.distance(baseline.missing(), now.missing()) > least);
  }

  private Optional<String> strays() {
    double least =
        threshold(1, present(), 1 - baseline.missing())
            + (gauge instanceof Gauge.Amount ? Math.min(MOST_ALLOWANCE, allowance()) : 0);
    return now.outside() > mostUnseen() && Hellinger.distance(mostUnseen(), now.outside()) > least
        ? Optional.of(DriftReasons.outside(gauge, now.outside(), usual.mean()))
        : Optional.empty();
  }

  /** Where new levels arrive, as many old ones may leave. */
  private Optional<String> shape() {
    double least =
        threshold(Hellinger.freedom(baseline.shares()), present(), 1 - baseline.missing())
            + allowance()
            + Hellinger.distance(0, mostUnseen());
    return Hellinger.distance(baseline.shares(), now.shares()) > least
        ? Optional.of(DriftReasons.moved(gauge, baseline, now.shares()))
        : Optional.empty();
  }
}
