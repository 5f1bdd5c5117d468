package prestoml.data.distribution;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.UnaryOperator;
import org.apache.spark.broadcast.Broadcast;
import prestoml.data.intake.ProfiledTable;
import prestoml.data.plan.Counted;
import prestoml.data.plan.FeatureStats;
import prestoml.feature.FeatureMap;
import prestoml.feature.TimeTerm;
import prestoml.model.Arrivals;
import prestoml.model.Baseline;
import prestoml.model.Bins;
import prestoml.model.FunnelData;
import prestoml.model.Hellinger;
import prestoml.parse.CellSource;
import prestoml.parse.LevelSource;

/**
 * Measures the {@link Baseline} of each of a model's variables, in a pass over the cached batches,
 * and another over their latest days.
 */
public final class Baselines {
  /** The latest days show how one day differs from all, and how fast levels arrive. */
  private static final int MOST_DAYS_TRIED = 32;

  /**
   * In a first fit they hold about this share of the weight at most, so that there are days before
   * them.
   */
  private static final double SHARE_TRIED = 1.0 / 3;

  /**
   * Rows that have drifted count as if new levels had only so much more than their usual share. So
   * a pace that stays high is learned, and one renaming is not.
   */
  private static final double MOST_SPEEDUP = 0.1;

  private final ProfiledTable profiled;
  private final WeightedRows table;
  private final FeatureStats stats;

  /** The weight on each day that has rows. */
  private final NavigableMap<Integer, Double> days = new TreeMap<>();

  private Baselines(
      ProfiledTable profiled,
      FeatureMap features,
      UnaryOperator<CellSource> readers,
      FeatureStats stats) {
    this.profiled = profiled;
    this.stats = stats;
    Optional<LevelSource> date = features.time().map(TimeTerm::source);
    table =
        new WeightedRows(
            profiled.batches(),
            RowWeights.of(profiled.outcomes()),
            readers,
            date,
            profiled.choice().group());
    date.filter(stats::has)
        .map(stats::weights)
        .orElse(Map.of())
        .forEach((name, weight) -> days.put(WeightedRows.day(name), weight));
    days.remove(WeightedRows.UNDATED);
  }

  /** Of a first fit. */
  public static Map<String, Baseline> of(
      ProfiledTable profiled, FeatureMap features, FeatureStats stats) {
    return new Baselines(profiled, features, source -> source, stats).first(Gauge.of(features));
  }

  /**
   * Of a refresh, which gave {@code old} these {@code features}, and left its rows the share {@code
   * kept} of their weight. A variable that had none gets that of the new rows. So does one that has
   * drifted, since the refresh accepts the change; what is usual of a day stays as it was.
   */
  public static Map<String, Baseline> refreshed(
      FunnelData old,
      double kept,
      ProfiledTable profiled,
      FeatureMap features,
      UnaryOperator<CellSource> readers,
      FeatureStats stats) {
    Baselines rows = new Baselines(profiled, features, readers, stats);
    Map<String, Baseline> all = new LinkedHashMap<>(old.seen().baselines());
    Map<String, Baseline> changed = rows.join(all, old.features(), kept);
    rows.first(
            Gauge.of(features).stream()
                .filter(own -> !all.containsKey(own.name()) || changed.containsKey(own.name()))
                .toList())
        .forEach((name, own) -> all.put(name, own.asUsualAs(changed.getOrDefault(name, own))));
    return all;
  }

  /**
   * By these rows. The statistics lack a column that has just joined, and the days between two
   * times.
   */
  private Bins bins(Gauge gauge) {
    if (gauge instanceof Gauge.Named own) {
      return Bins.of(stats.has(own.variable()) ? stats.weights(own.variable()) : Map.of());
    }
    if (gauge instanceof Gauge.Amount own) {
      return Optional.of(own.variable())
          .filter(stats::has)
          .flatMap(stats::curve)
          .map(term -> Bins.of(term.curve()))
          .orElse(own.bins());
    }
    return Bins.ONE;
  }

  /** The latest days, until they hold this share of the weight. */
  private Set<Integer> latest(double share) {
    double left = share * days.values().stream().mapToDouble(own -> own).sum();
    Set<Integer> latest = new TreeSet<>();
    for (int day : days.descendingKeySet()) {
      if (left > 0 && latest.size() < MOST_DAYS_TRIED) {
        latest.add(day);
      }
      left -= days.get(day) * (1 + 1e-9);
    }
    return latest;
  }

  private Map<String, Baseline> first(List<Gauge> gauges) {
    if (gauges.isEmpty()) {
      return Map.of();
    }
    List<Bins> bins = gauges.stream().map(this::bins).toList();
    Broadcast<byte[]> shared = Distributions.share(table, gauges, bins);
    Distributions counts = Distributions.of(table, shared, latest(SHARE_TRIED), true);
    LevelAges ages =
        LevelAges.of(
            table,
            shared,
            counts.histories(),
            tried(counts).stream().mapToInt(day -> day).toArray());
    Map<String, Baseline> baselines = new LinkedHashMap<>();
    if (counts.weight() > 0) {
      double rows = counts.effectiveRows(table);
      for (int g = 0; g < gauges.size(); g++) {
        baselines.put(
            gauges.get(g).name(),
            baseline(
                bins.get(g),
                counts,
                g,
                rows,
                firstArrivals(counts, ages, gauges.get(g), g),
                Optional.empty()));
      }
    }
    return baselines;
  }

  /** Of a first fit: at each lag that a day has enough days before it for. */
  private Arrivals firstArrivals(Distributions counts, LevelAges ages, Gauge gauge, int g) {
    if (gauge.levels() == 0) {
      return Arrivals.NONE;
    }
    int fewest = Counted.leastRows(gauge.variable(), profiled);
    double rare = counts.whole(g).outside(counts.histories().get(g).rare(fewest));
    Arrivals arrivals = new Arrivals(rare, new double[0][]);
    for (int day : tried(counts)) {
      BinCounts own = counts.counts().get(day)[g];
      for (int lag = 0; lag < Arrivals.LAGS && 1 << lag <= day - days.firstKey(); lag++) {
        arrivals = arrivals.plus(lag, own.present(), own.outside(ages.young(g, day, lag)));
      }
    }
    return arrivals;
  }

  /**
   * Of a refresh: each day at its own lag, or all rows as one day. No share counts as more than
   * {@code most}.
   */
  private Arrivals laterArrivals(
      Distributions counts, int gauge, Optional<Long> last, double most) {
    Arrivals arrivals = Arrivals.NONE;
    for (int day : days.isEmpty() ? Set.of(WeightedRows.UNDATED) : tried(counts)) {
      BinCounts own = counts.counts().get(day)[gauge];
      arrivals =
          arrivals.plus(
              Arrivals.lag(last.map(end -> day - end).orElse(1L)),
              own.present(),
              Math.min(most, own.outside()));
    }
    return arrivals;
  }

  /**
   * Adds the rows to {@code all} the baselines of an earlier model's {@code features}, but for
   * those that they have drifted from, which it returns.
   */
  private Map<String, Baseline> join(Map<String, Baseline> all, FeatureMap features, double kept) {
    List<Gauge> gauges =
        Gauge.of(features).stream().filter(own -> all.containsKey(own.name())).toList();
    Map<String, Baseline> changed = new HashMap<>();
    if (gauges.isEmpty()) {
      return changed;
    }
    Distributions counts =
        Distributions.of(
            table,
            Distributions.share(
                table, gauges, gauges.stream().map(own -> all.get(own.name()).bins()).toList()),
            latest(1),
            false);
    double rows = counts.weight() > 0 ? counts.effectiveRows(table) : 0;
    for (int g = 0; rows > 0 && g < gauges.size(); g++) {
      Gauge gauge = gauges.get(g);
      Baseline before = all.get(gauge.name());
      Arrivals.Usual usual = before.arrivals().over(counts.days(), features.lastDay());
      boolean drifted =
          new DriftRule(gauge, before, counts.whole(g), rows, usual, gauges.size())
              .change()
              .isPresent();
      Arrivals arrivals =
          gauge.levels() == 0
              ? Arrivals.NONE
              : laterArrivals(
                  counts, g, features.lastDay(), drifted ? usual.most() + MOST_SPEEDUP : 1);
      Baseline both =
          before.plus(
              baseline(
                  before.bins(),
                  counts,
                  g,
                  rows,
                  arrivals,
                  Optional.of(before).filter(unused -> !drifted)),
              kept);
      (drifted ? changed : all).put(gauge.name(), both);
    }
    return changed;
  }

  private static Set<Integer> tried(Distributions counts) {
    return new TreeSet<>(counts.counts().keySet()).tailSet(WeightedRows.UNDATED, false);
  }

  /** Its days are set against the {@code earlier} rows, or else against all of their own table. */
  private static Baseline baseline(
      Bins bins,
      Distributions counts,
      int gauge,
      double rows,
      Arrivals arrivals,
      Optional<Baseline> earlier) {
    BinCounts whole = counts.whole(gauge);
    double[] usual =
        earlier
            .map(own -> Hellinger.withGaps(own.missing(), own.shares()))
            .orElseGet(() -> Hellinger.withGaps(whole.missing(), whole.shares()));
    double excess = 0;
    double weight = Double.MIN_NORMAL;
    for (int day : tried(counts)) {
      BinCounts own = counts.counts().get(day)[gauge];
      double distance = Hellinger.distance(usual, Hellinger.withGaps(own.missing(), own.shares()));
      excess +=
          own.weight()
              * (distance * distance
                  - Hellinger.squaredByChance(Hellinger.freedom(usual), own.rows()));
      weight += own.weight();
    }
    return new Baseline(
        bins,
        whole.weight(),
        rows,
        whole.missing(),
        whole.shares(),
        Math.max(0, excess / weight),
        arrivals);
  }
}
