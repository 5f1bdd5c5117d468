package prestoml.data.distribution;

import java.io.Serializable;
import java.util.Arrays;
import org.apache.spark.broadcast.Broadcast;
import prestoml.data.ColumnBatch;
import prestoml.data.plan.Counted;
import prestoml.spark.exec.ByteJobs;
import prestoml.spark.exec.Bytes;

/**
 * When each known level first came, and whether it came again. The arrays are as [gauge][level].
 *
 * @param rows how many have it, up to {@link #MANY}
 * @param fewest for each gauge, the rows that a level needs to be known
 */
record LevelHistory(int[][] firstDays, byte[][] rows, int[] fewest) implements Serializable {
  private static final int MANY = 3;

  private static LevelHistory empty(GaugeReader[] readers) {
    int[] sizes = Arrays.stream(readers).mapToInt(own -> own.gauge().levels()).toArray();
    int[][] days = Arrays.stream(sizes).mapToObj(int[]::new).toArray(int[][]::new);
    Arrays.stream(days).forEach(own -> Arrays.fill(own, Integer.MAX_VALUE));
    return new LevelHistory(
        days,
        Arrays.stream(sizes).mapToObj(byte[]::new).toArray(byte[][]::new),
        Arrays.stream(readers)
            .mapToInt(own -> Counted.leastRows(own.gauge().variable()))
            .toArray());
  }

  /** One job. {@code shared} holds the readers of the gauges. */
  static LevelHistory of(WeightedRows table, Broadcast<byte[]> shared) {
    RowWeights weights = table.weights();
    WeightedRows.Days days = table.days();
    return ByteJobs.reduce(
        table.batches().rdd(),
        LevelHistory.class,
        batches -> {
          GaugeReader[] readers = Bytes.read(shared.value(), GaugeReader[].class);
          LevelHistory sum = empty(readers);
          batches.forEachRemaining(
              batch -> sum.add(batch, readers, weights.of(batch), days.of(batch)));
          return sum;
        },
        LevelHistory::merge);
  }

  private void add(ColumnBatch batch, GaugeReader[] readers, double[] weights, int[] days) {
    for (int g = 0; g < readers.length; g++) {
      if (rows[g].length > 0) {
        add(g, readers[g].read(batch), weights, days);
      }
    }
  }

  private void add(int gauge, GaugeReader.Marks marks, double[] weights, int[] days) {
    int[] counts = new int[marks.byCode().length];
    int[] first = new int[counts.length];
    Arrays.fill(first, Integer.MAX_VALUE);
    for (int row = 0; row < weights.length; row++) {
      if (weights[row] > 0) {
        char code = marks.codes()[row];
        counts[code]++;
        first[code] =
            days[row] == WeightedRows.UNDATED ? first[code] : Math.min(first[code], days[row]);
      }
    }
    for (int code = 0; code < counts.length; code++) {
      Gauge.Mark[] own = marks.byCode()[code];
      for (int i = 0; own != null && i < own.length; i++) {
        if (own[i].place() != Gauge.OUTSIDE) {
          add(gauge, own[i].place(), first[code], counts[code]);
        }
      }
    }
  }

  /** Counts the history of one cell's known levels, which has this weight on this day. */
  void addTo(BinCounts counts, int gauge, Gauge.Mark[] marks, int day, double weight) {
    for (Gauge.Mark mark : marks) {
      if (rows[gauge].length > 0 && mark.place() != Gauge.OUTSIDE) {
        counts.addHistory(
            rows[gauge][mark.place()] <= fewest[gauge],
            (long) day - firstDays[gauge][mark.place()],
            weight / marks.length);
      }
    }
  }

  private void add(int gauge, int level, int day, int more) {
    firstDays[gauge][level] = Math.min(firstDays[gauge][level], day);
    rows[gauge][level] = (byte) Math.min(MANY, rows[gauge][level] + more);
  }

  private LevelHistory merge(LevelHistory other) {
    for (int g = 0; g < rows.length; g++) {
      for (int level = 0; level < rows[g].length; level++) {
        add(g, level, other.firstDays[g][level], other.rows[g][level]);
      }
    }
    return this;
  }
}
