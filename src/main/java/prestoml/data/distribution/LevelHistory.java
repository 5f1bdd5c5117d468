package prestoml.data.distribution;

import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * When each of a gauge's known levels first came, and whether it came again.
 *
 * @param rows how many have it, up to {@link #MANY}
 * @param weights of those rows; a cell's tokens share its row's
 */
record LevelHistory(int[] firstDays, byte[] rows, double[] weights) implements Serializable {
  private static final int MANY = 3;

  static LevelHistory empty(int levels) {
    int[] firstDays = new int[levels];
    Arrays.fill(firstDays, Integer.MAX_VALUE);
    return new LevelHistory(firstDays, new byte[levels], new double[levels]);
  }

  /** Adds a batch, whose rows have these weights and days. */
  void add(GaugeReader.Marks marks, double[] rowWeights, int[] days) {
    if (rows.length == 0) {
      return;
    }
    LevelHistory byCode = empty(marks.byCode().length);
    for (int row = 0; row < days.length; row++) {
      if (rowWeights[row] > 0) {
        int day = days[row] == WeightedRows.UNDATED ? Integer.MAX_VALUE : days[row];
        byCode.add(marks.codes()[row], day, 1, rowWeights[row]);
      }
    }
    for (int code = 0; code < marks.byCode().length; code++) {
      Gauge.Mark[] own = marks.byCode()[code];
      for (int i = 0; own != null && i < own.length; i++) {
        if (own[i].place() != Gauge.OUTSIDE) {
          add(
              own[i].place(),
              byCode.firstDays[code],
              byCode.rows[code],
              byCode.weights[code] / own.length);
        }
      }
    }
  }

  private void add(int level, int day, int moreRows, double moreWeight) {
    firstDays[level] = Math.min(firstDays[level], day);
    rows[level] = (byte) Math.min(MANY, rows[level] + moreRows);
    weights[level] += moreWeight;
  }

  void merge(LevelHistory other) {
    for (int level = 0; level < rows.length; level++) {
      add(level, other.firstDays[level], other.rows[level], other.weights[level]);
    }
  }

  /** The weight of the levels that have at most so many rows. */
  double rare(int fewest) {
    return IntStream.range(0, rows.length)
        .filter(level -> rows[level] <= fewest)
        .mapToDouble(level -> weights[level])
        .sum();
  }
}
