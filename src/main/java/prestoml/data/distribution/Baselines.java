package prestoml.data.distribution;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.BiFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.spark.broadcast.Broadcast;
import prestoml.data.Role;
import prestoml.data.intake.ProfiledTable;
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
 * Measures the {@link Baseline} of each of a model's variables, in two passes over the cached
 * batches.
 */
public final class Baselines {
  /** The latest days show how one day differs from all, and how fast levels arrive. */
  private static final int MOST_DAYS_TRIED = 32;

  /**
   * In a first fit they hold about this share of the weight at most, so that there are days before
   * them.
   */
  private static final double SHARE_TRIED = 1.0 / 3;

  private final WeightedRows table;
  private final FeatureStats stats;

  /** The weight on each day that has rows. */
  private final NavigableMap<Integer, Double> days = new TreeMap<>();

  private Baselines(
      ProfiledTable profiled,
      FeatureMap features,
      UnaryOperator<CellSource> readers,
      FeatureStats stats) {
    this.stats = stats;
    Optional<LevelSource> date = features.time().map(TimeTerm::source);
    table =
        new WeightedRows(
            profiled.batches(),
            RowWeights.of(profiled.outcomes()),
            readers,
            date,
            profiled.choice().with(Role.GROUP).stream().findFirst());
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
   * kept} of their weight. A variable that had none gets that of the new rows.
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
    all.putAll(
        rows.later(
            Gauge.of(old.features()).stream().filter(own -> all.containsKey(own.name())).toList(),
            old,
            kept));
    all.putAll(
        rows.first(
            Gauge.of(features).stream().filter(own -> !all.containsKey(own.name())).toList()));
    return all;
  }

  private Bins bins(Gauge gauge) {
    if (gauge instanceof Gauge.Named own) {
      return Bins.of(stats.has(own.variable()) ? stats.weights(own.variable()) : Map.of());
    }
    return gauge instanceof Gauge.Amount own ? own.bins() : Bins.ONE;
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
    int[] sizes = gauges.stream().mapToInt(Gauge::levels).toArray();
    LevelHistory history =
        Arrays.stream(sizes).sum() == 0 ? null : LevelHistory.of(table, shared, sizes);
    Distributions counts = Distributions.of(table, shared, latest(SHARE_TRIED), history);
    return each(
        gauges,
        counts,
        (g, rows) -> {
          Arrivals arrivals =
              sizes[g] == 0 ? Arrivals.NONE : new Arrivals(counts.whole(g).rare(), new double[0][]);
          for (int day : sizes[g] == 0 ? Set.<Integer>of() : tried(counts)) {
            BinCounts own = counts.counts().get(day)[g];
            for (int lag = 0; lag < Arrivals.LAGS && 1 << lag <= day - days.firstKey(); lag++) {
              arrivals = arrivals.plus(lag, own.present(), own.young(lag));
            }
          }
          return baseline(bins.get(g), counts, g, rows, arrivals, Optional.empty());
        });
  }

  /** The old model's own gauges tell which of the new rows' levels it did not know. */
  private Map<String, Baseline> later(List<Gauge> gauges, FunnelData old, double kept) {
    if (gauges.isEmpty()) {
      return Map.of();
    }
    List<Baseline> earlier =
        gauges.stream().map(own -> old.seen().baselines().get(own.name())).toList();
    Optional<Long> last = old.features().time().map(time -> time.domain().last().toEpochDay());
    Distributions counts =
        Distributions.of(
            table,
            Distributions.share(table, gauges, earlier.stream().map(Baseline::bins).toList()),
            latest(1),
            null);
    return each(
        gauges,
        counts,
        (g, rows) -> {
          Arrivals arrivals = Arrivals.NONE;
          for (int day :
              gauges.get(g).levels() == 0
                  ? Set.<Integer>of()
                  : days.isEmpty() ? Set.of(WeightedRows.UNDATED) : tried(counts)) {
            BinCounts own = counts.counts().get(day)[g];
            arrivals =
                arrivals.plus(
                    Arrivals.lag(last.map(end -> day - end).orElse(1L)),
                    own.present(),
                    own.outside());
          }
          Baseline before = earlier.get(g);
          return before.plus(
              baseline(before.bins(), counts, g, rows, arrivals, Optional.of(before)), kept);
        });
  }

  /**
   * {@code baseline} takes a gauge's position, and the effective rows. There are none if no row has
   * weight.
   */
  private Map<String, Baseline> each(
      List<Gauge> gauges, Distributions counts, BiFunction<Integer, Double, Baseline> baseline) {
    Map<String, Baseline> baselines = new LinkedHashMap<>();
    if (counts.weight() > 0) {
      double rows = counts.effectiveRows(table);
      IntStream.range(0, gauges.size())
          .forEach(g -> baselines.put(gauges.get(g).name(), baseline.apply(g, rows)));
    }
    return baselines;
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
