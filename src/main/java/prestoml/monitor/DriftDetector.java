package prestoml.monitor;

import java.time.LocalDate;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import prestoml.data.distribution.BinCounts;
import prestoml.data.distribution.Distributions;
import prestoml.data.distribution.Gauge;
import prestoml.data.distribution.WeightedRows;
import prestoml.feature.Domain;
import prestoml.feature.FeatureMap;
import prestoml.feature.TimeTerm;
import prestoml.model.Arrivals;
import prestoml.model.Baseline;
import prestoml.model.Bins;
import prestoml.model.Hellinger;
import prestoml.parse.Cells;
import prestoml.report.DateSpan;
import prestoml.report.Drift;
import prestoml.spark.sql.Failures;
import prestoml.util.BadInputException;
import prestoml.util.Matrices;

/** Sets each of a model's columns in new rows against what the model remembers of training. */
record DriftDetector(Monitor monitor, NewRows rows, Consumer<String> warn) {
  /**
   * The chance of any false alarm in one run, at most, for rows that are drawn as the training rows
   * were.
   */
  private static final double RISK = 0.01;

  /**
   * Without a baseline, a category may have new levels in one row of so many, for each level that
   * it knows.
   */
  private static final double ROWS_PER_NEW = 200;

  private static final String EARLIER =
      "The model was saved without its columns' distributions, so there is no distance, and only gaps, values out of range and renamed levels are flagged. A refresh adds them.";
  private static final String PAPERS =
      "The model is from 'prestoml fit', which keeps no distributions, so there is no distance and no factor, and only gaps, values out of range and renamed levels are flagged.";

  Drift detect() {
    return Failures.unwrapped(this::measure);
  }

  private Drift measure() {
    FeatureMap features = monitor.scoring().features();
    List<Gauge> gauges =
        monitor.data().isPresent() ? Gauge.of(features) : Gauge.of(features, monitor.domains());
    Distributions counts =
        Distributions.of(
            rows.weighted(),
            gauges,
            gauges.stream()
                .map(own -> baseline(own).map(Baseline::bins).orElse(Bins.ONE))
                .toList());
    BadInputException.require(
        counts.weight() > 0, "There are no rows to compare: every weight is 0.");
    Map<String, Drift.Line> lines = lines(gauges, counts);
    TermShifts moved = TermShifts.of(monitor.data(), rows);
    Map<String, Double> shifts = moved.byColumn(features, column -> distance(lines.get(column)));
    DateSpan dates =
        DateSpan.of(
            counts.days().keySet().stream()
                .filter(day -> day != WeightedRows.UNDATED)
                .map(day -> LocalDate.ofEpochDay(day).toString())
                .toList());
    features
        .time()
        .map(TimeTerm::domain)
        .filter(own -> dates != null && !LocalDate.parse(dates.last()).isBefore(own.old()))
        .ifPresent(own -> warn.accept(own.warning()));
    String limit =
        monitor.data().isEmpty()
            ? PAPERS
            : gauges.stream().anyMatch(own -> baseline(own).isEmpty()) ? EARLIER : null;
    Optional.ofNullable(limit).ifPresent(warn);
    List<String> stages = monitor.scoring().stages();
    return new Drift(
        rows.profile().rows(),
        dates,
        stages.get(stages.size() - 1),
        moved.predicted(),
        monitor
            .data()
            .map(own -> 1 - own.training().stoppedShares()[stages.size() - 2])
            .orElse(Double.NaN),
        lines.values().stream()
            .map(line -> line.with(Math.exp(shifts.getOrDefault(line.column(), Double.NaN))))
            .sorted(
                Comparator.<Drift.Line, Boolean>comparing(line -> !line.drifted())
                    .thenComparingDouble(line -> -Math.abs(Math.log(line.oddsFactor()))))
            .toList(),
        limit);
  }

  private static double distance(Drift.Line line) {
    return !Double.isNaN(line.distance()) ? line.distance() : line.drifted() ? 1 : 0;
  }

  private Optional<Baseline> baseline(Gauge gauge) {
    return monitor.data().map(own -> own.seen().baselines().get(gauge.name()));
  }

  /**
   * By column. One of several variables speaks through the first that has drifted, or else through
   * its first.
   */
  private Map<String, Drift.Line> lines(List<Gauge> gauges, Distributions counts) {
    double effective = gauges.isEmpty() ? 0 : counts.effectiveRows(rows.weighted());
    double risk = RISK / (DriftRule.TESTS * gauges.size());
    Map<String, Drift.Line> found = new HashMap<>();
    for (int g = 0; g < gauges.size(); g++) {
      Gauge gauge = gauges.get(g);
      BinCounts now = counts.whole(g);
      Drift.Line line =
          baseline(gauge)
              .map(
                  own ->
                      new DriftRule(
                              gauge,
                              own,
                              now,
                              effective,
                              usual(own.arrivals(), counts.days()),
                              risk)
                          .line())
              .orElseGet(() -> withoutBaseline(gauge, now, effective, risk));
      found.merge(
          gauge.column(), line, (first, next) -> next.drifted() && !first.drifted() ? next : first);
    }
    rows.checks()
        .hourless(monitor.scoring().features(), rows.weighted().readers())
        .forEach(
            own ->
                found.computeIfPresent(
                    own.source().column(),
                    (column, line) -> line.drifted() ? line : line.because(DriftReasons.HOURS)));
    Map<String, Drift.Line> lines = new LinkedHashMap<>();
    monitor
        .scoring()
        .features()
        .featureColumns()
        .forEach(
            column -> lines.put(column, found.getOrDefault(column, Drift.Line.unknown(column))));
    return lines;
  }

  /**
   * Over the rows' days, each as far past the training rows as it is. A row without one is taken to
   * come next.
   */
  private Arrivals.Usual usual(Arrivals arrivals, Map<Integer, Double> days) {
    Optional<Long> last =
        monitor.scoring().features().time().map(time -> time.domain().last().toEpochDay());
    double[] sums = new double[3];
    days.forEach(
        (day, weight) -> {
          Arrivals.Usual own = arrivals.after(last.map(end -> day - end).orElse(1L));
          Matrices.addTo(
              sums, new double[] {weight, weight * own.mean(), weight * own.deviation()});
        });
    return new Arrivals.Usual(sums[1] / sums[0], sums[2] / sums[0]);
  }

  private Drift.Line withoutBaseline(Gauge gauge, BinCounts now, double effective, double risk) {
    double before = trainingGaps(gauge);
    boolean amount = gauge instanceof Gauge.Amount own && Double.isFinite(own.high());
    boolean levels = gauge instanceof Gauge.Named || gauge instanceof Gauge.Tested;
    boolean emptied =
        new Domain.Gaps(gauge.variable().inputs().get(0), before)
            .isSurprisedBy(Math.round(now.missing() * effective), Math.round(effective));
    boolean strays =
        Hellinger.distance(0, now.outside())
                > DriftRule.leastDistance(1, effective * now.present() / now.weight(), risk)
            && (amount || now.outside() > knownLevels(gauge) / ROWS_PER_NEW);
    return new Drift.Line(
        gauge.column(),
        now.missing(),
        before,
        levels ? now.outside() : Double.NaN,
        Double.NaN,
        amount ? now.outside() : Double.NaN,
        Double.NaN,
        Double.NaN,
        emptied
            ? DriftReasons.missing(now.missing(), before)
            : strays ? DriftReasons.outside(gauge, now.outside(), Double.NaN) : null);
  }

  /** Infinite for a hashed column. */
  private double knownLevels(Gauge gauge) {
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
  private double trainingGaps(Gauge gauge) {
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
