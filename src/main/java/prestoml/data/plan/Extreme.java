package prestoml.data.plan;

import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;

/** The least of some values, and how many rows have it at each stage. */
final class Extreme implements Serializable {
  double value = Double.POSITIVE_INFINITY;
  final double[] rows;

  Extreme(int stages) {
    rows = new double[stages];
  }

  void add(double other, int stage, double count) {
    if (other < value) {
      value = other;
      Arrays.fill(rows, 0);
    }
    if (other == value) {
      rows[stage] += count;
    }
  }

  void merge(Extreme other) {
    IntStream.range(0, rows.length).forEach(stage -> add(other.value, stage, other.rows[stage]));
  }
}
