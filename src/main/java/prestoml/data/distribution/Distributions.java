package prestoml.data.distribution;

import java.io.Serializable;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.apache.spark.broadcast.Broadcast;
import prestoml.data.ColumnBatch;
import prestoml.model.Bins;
import prestoml.spark.exec.ByteJobs;
import prestoml.spark.exec.Bytes;
import prestoml.spark.sql.Failures;

/**
 * Some gauges' counts over a table. Those of a few days are kept apart.
 *
 * @param counts by day, and under {@link WeightedRows#UNDATED} of all other rows; for each gauge
 * @param days the weight on every day
 * @param histories of each gauge's levels, where they were asked for; else none
 */
public record Distributions(
    Map<Integer, BinCounts[]> counts, Map<Integer, Double> days, List<LevelHistory> histories)
    implements Serializable {
  /** What a task needs. */
  private record Task(RowWeights weights, WeightedRows.Days dates, Set<Integer> apart)
      implements Serializable {}

  /** One job. Each gauge has its bins. */
  public static Distributions of(WeightedRows table, List<Gauge> gauges, List<Bins> bins) {
    return of(table, share(table, gauges, bins), Set.of(), false);
  }

  static Broadcast<byte[]> share(WeightedRows table, List<Gauge> gauges, List<Bins> bins) {
    GaugeReader[] readers = new GaugeReader[gauges.size()];
    Arrays.setAll(
        readers,
        g -> new GaugeReader(gauges.get(g), bins.get(g), table.values(gauges.get(g).variable())));
    return table.batches().share(readers);
  }

  static Distributions of(
      WeightedRows table, Broadcast<byte[]> gauges, Set<Integer> apart, boolean withHistories) {
    Task task = new Task(table.weights(), table.days(), Set.copyOf(apart));
    return Failures.unwrapped(
        () ->
            ByteJobs.reduce(
                table.batches().rdd(),
                Distributions.class,
                batches -> {
                  GaugeReader[] readers = Bytes.read(gauges.value(), GaugeReader[].class);
                  Distributions sum = empty(readers, withHistories);
                  batches.forEachRemaining(batch -> sum.add(batch, readers, task));
                  return sum;
                },
                Distributions::merge));
  }

  private static Distributions empty(GaugeReader[] readers, boolean withHistories) {
    List<LevelHistory> histories =
        withHistories
            ? Arrays.stream(readers).map(own -> LevelHistory.empty(own.gauge().levels())).toList()
            : List.of();
    Distributions empty = new Distributions(new HashMap<>(), new HashMap<>(), histories);
    empty.slot(WeightedRows.UNDATED, readers);
    return empty;
  }

  private BinCounts[] slot(int day, GaugeReader[] readers) {
    return counts.computeIfAbsent(
        day,
        unused ->
            Arrays.stream(readers)
                .map(own -> new BinCounts(own.bins().size()))
                .toArray(BinCounts[]::new));
  }

  private void add(ColumnBatch batch, GaugeReader[] readers, Task task) {
    double[] weights = task.weights.of(batch);
    int[] dates = task.dates.of(batch);
    Map<Integer, IntStream.Builder> byDay = new HashMap<>();
    for (int row = 0; row < weights.length; row++) {
      if (weights[row] > 0) {
        days.merge(dates[row], weights[row], Double::sum);
        byDay
            .computeIfAbsent(
                task.apart.contains(dates[row]) ? dates[row] : WeightedRows.UNDATED,
                unused -> IntStream.builder())
            .add(row);
      }
    }
    List<Day> all =
        byDay.entrySet().stream()
            .map(own -> Day.of(own.getKey(), own.getValue().build().toArray(), weights))
            .toList();
    for (int g = 0; g < readers.length; g++) {
      GaugeReader.Marks marks = readers[g].read(batch);
      if (!histories.isEmpty()) {
        histories.get(g).add(marks, weights, dates);
      }
      for (Day day : all) {
        BinCounts into = slot(day.day, readers)[g];
        into.addRows(day.rows.length, day.weight, day.squares);
        double[] totals = day.byCode(marks, weights);
        for (int code = 0; code < totals.length; code++) {
          if (totals[code] > 0) {
            into.add(marks.byCode()[code], totals[code]);
          }
        }
      }
    }
  }

  /**
   * A batch's rows that are counted under one day, with the sums of their weights and of the
   * squares.
   */
  private record Day(int day, int[] rows, double weight, double squares) {
    static Day of(int day, int[] rows, double[] weights) {
      return new Day(
          day,
          rows,
          Arrays.stream(rows).mapToDouble(row -> weights[row]).sum(),
          Arrays.stream(rows).mapToDouble(row -> weights[row] * weights[row]).sum());
    }

    double[] byCode(GaugeReader.Marks marks, double[] weights) {
      double[] totals = new double[marks.byCode().length];
      for (int row : rows) {
        totals[marks.codes()[row]] += weights[row];
      }
      return totals;
    }
  }

  private Distributions merge(Distributions other) {
    other.counts.forEach(
        (day, theirs) ->
            counts.merge(
                day,
                theirs,
                (ours, unused) -> {
                  Arrays.setAll(ours, g -> ours[g].merge(theirs[g]));
                  return ours;
                }));
    other.days.forEach((day, weight) -> days.merge(day, weight, Double::sum));
    for (int g = 0; g < histories.size(); g++) {
      histories.get(g).merge(other.histories.get(g));
    }
    return this;
  }

  /** One gauge's counts over all the rows. */
  public BinCounts whole(int gauge) {
    BinCounts sum = new BinCounts(counts.get(WeightedRows.UNDATED)[gauge].shares().length);
    new TreeMap<>(counts).values().forEach(day -> sum.merge(day[gauge]));
    return sum;
  }

  public double weight() {
    return days.values().stream().mapToDouble(own -> own).sum();
  }

  /**
   * How many independent rows of equal weight the table is worth. There must be a gauge. With
   * groups it takes a job.
   */
  public double effectiveRows(WeightedRows table) {
    return Math.min(
        whole(0).rows(),
        table.group().isPresent()
            ? weight() * weight() / Math.max(0, table.groupSquares(weight()))
            : Double.POSITIVE_INFINITY);
  }
}
