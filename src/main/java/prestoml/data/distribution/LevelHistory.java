package prestoml.data.distribution;

import java.io.Serializable;
import java.util.Arrays;
import org.apache.spark.broadcast.Broadcast;
import prestoml.data.ColumnBatch;
import prestoml.spark.exec.Bytes;

/**
 * When each known level first came, and whether it came again. The arrays are as [gauge][level].
 *
 * @param rows how many have it, up to {@link #MANY}
 */
record LevelHistory(int[][] firstDays, byte[][] rows) implements Serializable {
  private static final int MANY = 3;

  private static LevelHistory empty(int[] sizes) {
    int[][] days = Arrays.stream(sizes).mapToObj(int[]::new).toArray(int[][]::new);
    Arrays.stream(days).forEach(own -> Arrays.fill(own, Integer.MAX_VALUE));
    return new LevelHistory(
        days, Arrays.stream(sizes).mapToObj(byte[]::new).toArray(byte[][]::new));
  }

  /** One job. {@code shared} holds the readers of gauges that have so many levels. */
  static LevelHistory of(WeightedRows table, Broadcast<byte[]> shared, int[] sizes) {
    RowWeights weights = table.weights();
    WeightedRows.Days days = table.days();
    return Bytes.reduce(
        table.batches().rdd(),
        LevelHistory.class,
        batches -> {
          GaugeReader[] readers = Bytes.read(shared.value(), GaugeReader[].class);
          LevelHistory sum = empty(sizes);
          batches.forEachRemaining(
              batch -> sum.add(batch, readers, weights.of(batch), days.of(batch)));
          return sum;
        },
        LevelHistory::merge);
  }

  private void add(ColumnBatch batch, GaugeReader[] readers, double[] weights, int[] days) {
    for (int g = 0; g < readers.length; g++) {
      Gauge.Mark[][] marks = rows[g].length == 0 ? new Gauge.Mark[0][] : readers[g].read(batch);
      for (int row = 0; row < marks.length; row++) {
        for (int i = 0; weights[row] > 0 && marks[row] != null && i < marks[row].length; i++) {
          if (marks[row][i].place() != Gauge.OUTSIDE) {
            add(
                g,
                marks[row][i].place(),
                days[row] == WeightedRows.UNDATED ? Integer.MAX_VALUE : days[row],
                1);
          }
        }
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
