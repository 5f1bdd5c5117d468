package prestoml.monitor;

import java.time.LocalDate;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import prestoml.data.distribution.BinCounts;
import prestoml.data.distribution.Distributions;
import prestoml.data.distribution.DriftRule;
import prestoml.data.distribution.Gauge;
import prestoml.data.distribution.WeightedRows;
import prestoml.feature.FeatureMap;
import prestoml.feature.TimeTerm;
import prestoml.model.Baseline;
import prestoml.model.Bins;
import prestoml.parse.Cells;
import prestoml.report.DateSpan;
import prestoml.report.Drift;
import prestoml.spark.sql.Failures;
import prestoml.spark.sql.Schemas;
import prestoml.util.BadInputException;
import prestoml.util.Text;

/** Sets each of a model's columns in new rows against what the model remembers of training. */
record DriftDetector(Monitor monitor, NewRows rows, Consumer<String> warn) {

  /** Rows that are worth fewer show only gross changes. */
  private static final int MANY_ROWS = 50;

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
    String limit = limit(gauges);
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
                    .thenComparingDouble(
                        line -> -Math.abs(shifts.getOrDefault(line.column(), 0.0))))
            .toList(),
        limit);
  }

  /** What cannot be told of this model, or null. */
  private String limit(List<Gauge> gauges) {
    Set<String> gauged = gauges.stream().map(Gauge::column).collect(Collectors.toSet());
    List<String> unchecked =
        monitor.scoring().features().columns().stream()
            .filter(column -> !gauged.contains(column))
            .toList();
    List<String> unbounded =
        gauges.stream()
            .filter(gauge -> gauge instanceof Gauge.Amount && !CoarseDriftRule.hasRange(gauge))
            .map(Gauge::column)
            .toList();
    String limit =
        (monitor.data().isEmpty()
                ? PAPERS
                : gauges.stream().anyMatch(own -> baseline(own).isEmpty()) ? EARLIER : "")
            + (unbounded.isEmpty()
                ? ""
                : " It does not know the range of " + Schemas.list(unbounded) + ".")
            + (unchecked.isEmpty()
                ? ""
                : " The model keeps nothing to compare "
                    + Schemas.list(unchecked)
                    + " with, so no change there is flagged.");
    return limit.isEmpty() ? null : limit.strip();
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
    if (!gauges.isEmpty() && effective < MANY_ROWS) {
      warn.accept(
          Text.format(
              "The rows are worth only %,d independent {one|ones}%s, so only a gross change is flagged.",
              Math.round(effective),
              rows.weighted()
                  .group()
                  .map(name -> " by their groups in " + Cells.quote(name))
                  .orElse("")));
    }
    Optional<Long> last = monitor.scoring().features().lastDay();
    Map<String, Drift.Line> found = new HashMap<>();
    for (int g = 0; g < gauges.size(); g++) {
      Gauge gauge = gauges.get(g);
      BinCounts now = counts.whole(g);
      Drift.Line line =
          baseline(gauge)
              .map(
                  own ->
                      line(
                          new DriftRule(
                              gauge,
                              own,
                              now,
                              effective,
                              own.arrivals().over(counts.days(), last),
                              gauges.size())))
              .orElseGet(new CoarseDriftRule(monitor, gauge, now, effective, gauges.size())::line);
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
        .columns()
        .forEach(
            column -> lines.put(column, found.getOrDefault(column, Drift.Line.unknown(column))));
    return lines;
  }

  private static Drift.Line line(DriftRule rule) {
    BinCounts now = rule.now();
    boolean named = rule.gauge() instanceof Gauge.Named;
    return new Drift.Line(
        rule.gauge().column(),
        now.missing(),
        rule.baseline().missing(),
        named ? now.outside() : Double.NaN,
        named ? rule.usual().mean() : Double.NaN,
        rule.gauge() instanceof Gauge.Amount ? now.outside() : Double.NaN,
        rule.distance(),
        Double.NaN,
        rule.change().map(change -> DriftReasons.of(rule, change)).orElse(null));
  }
}
