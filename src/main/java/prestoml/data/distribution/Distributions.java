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
import prestoml.data.plan.Counted;
import prestoml.model.Bins;
import prestoml.spark.exec.Bytes;
import prestoml.spark.sql.Failures;

/**
 * Some gauges' counts over a table. Those of a few days are kept apart.
 *
 * @param counts by day, and under {@link WeightedRows#UNDATED} of all other rows; for each gauge
 * @param days the weight on every day
 */
public record Distributions(Map<Integer, BinCounts[]> counts, Map<Integer, Double> days)
    implements Serializable {
  /** What a task needs. {@code history} is null unless the levels' ages are wanted. */
  private record Task(
      RowWeights weights, WeightedRows.Days dates, Set<Integer> apart, LevelHistory history)
      implements Serializable {}

  /** One job. Each gauge has its bins. */
  public static Distributions of(WeightedRows table, List<Gauge> gauges, List<Bins> bins) {
    return of(table, share(table, gauges, bins), Set.of(), null);
  }

  static Broadcast<byte[]> share(WeightedRows table, List<Gauge> gauges, List<Bins> bins) {
    GaugeReader[] readers = new GaugeReader[gauges.size()];
    Arrays.setAll(
        readers,
        g -> new GaugeReader(gauges.get(g), bins.get(g), table.values(gauges.get(g).variable())));
    return table.batches().share(readers);
  }

  static Distributions of(
      WeightedRows table, Broadcast<byte[]> gauges, Set<Integer> apart, LevelHistory history) {
    Broadcast<byte[]> shared =
        table.batches().share(new Task(table.weights(), table.days(), Set.copyOf(apart), history));
    return Failures.unwrapped(
        () ->
            Bytes.reduce(
                table.batches().rdd(),
                Distributions.class,
                batches -> {
                  GaugeReader[] readers = Bytes.read(gauges.value(), GaugeReader[].class);
                  Task task = Bytes.read(shared.value(), Task.class);
                  Distributions sum = new Distributions(new HashMap<>(), new HashMap<>());
                  sum.slot(WeightedRows.UNDATED, readers);
                  batches.forEachRemaining(batch -> sum.add(batch, readers, task));
                  return sum;
                },
                Distributions::merge));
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
    int[] rows = IntStream.range(0, weights.length).filter(row -> weights[row] > 0).toArray();
    BinCounts[][] slots = new BinCounts[weights.length][];
    for (int row : rows) {
      days.merge(dates[row], weights[row], Double::sum);
      slots[row] =
          slot(task.apart.contains(dates[row]) ? dates[row] : WeightedRows.UNDATED, readers);
    }
    for (int g = 0; g < readers.length; g++) {
      Gauge.Mark[][] marks = readers[g].read(batch);
      boolean aged = task.history != null && task.history.rows()[g].length > 0;
      int fewest = Counted.leastRows(readers[g].gauge().variable());
      for (int row : rows) {
        slots[row][g].addRow(weights[row], marks[row] == null);
        for (int i = 0; marks[row] != null && i < marks[row].length; i++) {
          double weight = weights[row] / marks[row].length;
          int place = marks[row][i].place();
          slots[row][g].add(marks[row][i], weight);
          if (aged && place != Gauge.OUTSIDE) {
            slots[row][g].addHistory(
                task.history.rows()[g][place] <= fewest,
                (long) dates[row] - task.history.firstDays()[g][place],
                weight);
          }
        }
      }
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
