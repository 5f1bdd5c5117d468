package prestoml.data.distribution;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.broadcast.Broadcast;
import prestoml.data.ColumnBatch;
import prestoml.model.Arrivals;
import prestoml.spark.exec.ByteJobs;
import prestoml.spark.exec.Bytes;
import prestoml.util.Matrices;

/**
 * How long the known levels of a few days' rows had been known.
 *
 * @param days in rising order
 * @param weights as [gauge][day * LAGS + lag]: that of the levels which were unknown at that lag,
 *     but not at the one below
 */
record LevelAges(int[] days, double[][] weights) implements Serializable {
  /** One job, unless there are no days or no levels. {@code gauges} holds their readers. */
  static LevelAges of(
      WeightedRows table, Broadcast<byte[]> gauges, List<LevelHistory> histories, int[] days) {
    if (days.length == 0 || histories.stream().allMatch(own -> own.rows().length == 0)) {
      return empty(days, histories.size());
    }
    Broadcast<byte[]> shared =
        table
            .batches()
            .share(histories.stream().map(LevelHistory::firstDays).toArray(int[][]::new));
    RowWeights weights = table.weights();
    WeightedRows.Days dates = table.days();
    return ByteJobs.reduce(
        table.batches().rdd(),
        LevelAges.class,
        batches -> {
          GaugeReader[] readers = Bytes.read(gauges.value(), GaugeReader[].class);
          int[][] firstDays = Bytes.read(shared.value(), int[][].class);
          LevelAges sum = empty(days, readers.length);
          batches.forEachRemaining(
              batch -> sum.add(batch, readers, firstDays, weights.of(batch), dates.of(batch)));
          return sum;
        },
        LevelAges::merge);
  }

  private static LevelAges empty(int[] days, int gauges) {
    return new LevelAges(days, new double[gauges][days.length * Arrivals.LAGS]);
  }

  private void add(
      ColumnBatch batch,
      GaugeReader[] readers,
      int[][] firstDays,
      double[] rowWeights,
      int[] dates) {
    int[] positions = Arrays.stream(dates).map(date -> Arrays.binarySearch(days, date)).toArray();
    int[] rows =
        IntStream.range(0, dates.length)
            .filter(row -> positions[row] >= 0 && rowWeights[row] > 0)
            .toArray();
    for (int g = 0; rows.length > 0 && g < readers.length; g++) {
      if (firstDays[g].length > 0) {
        GaugeReader.Marks marks = readers[g].read(batch);
        for (int row : rows) {
          add(g, marks.byCode()[marks.codes()[row]], firstDays[g], positions[row], rowWeights[row]);
        }
      }
    }
  }

  /** One row, whose day has this position. */
  private void add(int gauge, Gauge.Mark[] marks, int[] firstDays, int position, double weight) {
    for (int i = 0; marks != null && i < marks.length; i++) {
      if (marks[i].place() != Gauge.OUTSIDE) {
        int age = days[position] - firstDays[marks[i].place()];
        int lag = age == 0 ? 0 : Arrivals.lag(age) + 1;
        if (lag < Arrivals.LAGS) {
          weights[gauge][position * Arrivals.LAGS + lag] += weight / marks.length;
        }
      }
    }
  }

  private LevelAges merge(LevelAges other) {
    Arrays.setAll(weights, g -> Matrices.addTo(weights[g], other.weights[g]));
    return this;
  }

  /** The weight, on one of the days, of the levels that were unknown at this lag before it. */
  double young(int gauge, int day, int lag) {
    int start = Arrays.binarySearch(days, day) * Arrivals.LAGS;
    return Matrices.sum(weights[gauge], start, start + lag + 1);
  }
}
