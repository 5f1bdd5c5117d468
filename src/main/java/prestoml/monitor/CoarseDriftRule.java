package prestoml.monitor;

import prestoml.data.distribution.BinCounts;
import prestoml.data.distribution.DriftRule;
import prestoml.data.distribution.Gauge;
import prestoml.feature.Domain;
import prestoml.model.Hellinger;
import prestoml.parse.Cells;
import prestoml.report.Drift;

/**
 * Judges a variable that has no baseline, by what any model knows: its range or its levels, and
 * whether it had gaps.
 *
 * @param rows how many independent ones the new rows are worth
 * @param variables how many are judged in the same run
 */
record CoarseDriftRule(Monitor monitor, Gauge gauge, BinCounts now, double rows, int variables) {
  /** A category may have new levels in one row of so many, for each level that it knows. */
  private static final double ROWS_PER_NEW = 200;

  Drift.Line line() {
    boolean levels = gauge instanceof Gauge.Named || gauge instanceof Gauge.Tested;
    return new Drift.Line(
        gauge.column(),
        now.missing(),
        trainingGaps(),
        levels ? now.outside() : Double.NaN,
        Double.NaN,
        hasRange(gauge) ? now.outside() : Double.NaN,
        Double.NaN,
        Double.NaN,
        hasGaps()
            ? DriftReasons.missing(now.missing(), trainingGaps())
            : hasStrays() ? DriftReasons.outside(gauge, now.outside(), Double.NaN) : null);
  }

  static boolean hasRange(Gauge gauge) {
    return gauge instanceof Gauge.Amount own && Double.isFinite(own.high());
  }

  private boolean hasGaps() {
    return new Domain.Gaps(gauge.variable().inputs().get(0), trainingGaps())
        .isSurprisedBy(Math.round(now.missing() * (double) now.count()), now.count());
  }

  private boolean hasStrays() {
    double present = now.present() / now.weight();
    return Hellinger.distance(0, now.outside())
            > DriftRule.threshold(1, present * (double) now.count(), present * rows, variables)
        && (hasRange(gauge) || now.outside() > knownLevels() / ROWS_PER_NEW);
  }

  /** Infinite for a hashed column. */
  private double knownLevels() {
    return monitor.scoring().features().terms().stream()
        .flatMap(term -> term.vocabulary().stream())
        .filter(own -> own.source().equals(gauge.variable()))
        .mapToDouble(own -> own.levels().size())
        .findFirst()
        .orElse(Double.POSITIVE_INFINITY);
  }

  /**
   * The share of the training rows that lacked a value, or NaN. A model that learnt nothing of gaps
   * had none.
   */
  private double trainingGaps() {
    boolean none =
        monitor.domains().stream()
            .filter(own -> own.source().equals(gauge.variable()))
            .anyMatch(
                own ->
                    (own instanceof Domain.Numbers numbers && !numbers.flagsMissing())
                        || (own instanceof Domain.Levels levels
                            && !levels.seen().test(Cells.MISSING)));
    return monitor.scoring().gaps().getOrDefault(gauge.column(), none ? 0 : Double.NaN);
  }
}
