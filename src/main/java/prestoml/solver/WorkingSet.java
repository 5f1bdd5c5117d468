package prestoml.solver;

import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import prestoml.blocks.ColumnStats;
import prestoml.loss.Coefficients;
import prestoml.loss.Gradient;
import prestoml.model.Link;
import prestoml.util.Matrices;

/**
 * The columns that the driver optimises, each in a slot. The set only grows, so slots keep their
 * meaning. Columns outside it are zero, which every pass checks against their exact gradient.
 */
final class WorkingSet {
  private final ColumnStats stats;
  private final Link link;
  private final BitSet members = new BitSet();
  private int[] columns = new int[0];
  private double[] extreme = {1};
  private double[] typical = {1};

  WorkingSet(ColumnStats stats, Link link) {
    this.link = link;
    this.stats = stats;
  }

  /** Whether a column varies and has no slot yet. */
  boolean mayEnter(int column) {
    return stats.deviation()[column] > 0 && !members.get(column);
  }

  void add(int[] more) {
    columns = IntStream.concat(Arrays.stream(columns), Arrays.stream(more)).toArray();
    Arrays.stream(more).forEach(members::set);
    extreme = bySlot(stats.extreme());
    typical = bySlot(stats.typical());
  }

  private double[] bySlot(double[] byColumn) {
    return DoubleStream.concat(
            DoubleStream.of(1), Arrays.stream(columns).mapToDouble(column -> byColumn[column]))
        .toArray();
  }

  int slots() {
    return columns.length + 1;
  }

  /** The column in each slot after the first. */
  int[] columns() {
    return columns;
  }

  /** For each slot, the most that a unit step changes any row's log-odds. */
  double[] extreme() {
    return extreme;
  }

  /** For each slot, how much a unit step changes the log-odds of a row that has the feature. */
  double[] typical() {
    return typical;
  }

  /** Folds centring and scaling into the coefficients, so that the blocks stay as they are. */
  Coefficients coefficients(double[][] point) {
    int[] used = usedSlots(point);
    int[] usedColumns = new int[used.length];
    Arrays.setAll(usedColumns, i -> columns[used[i] - 1]);
    double[] intercepts = new double[point.length];
    double[][] values = new double[point.length][used.length];
    for (int k = 0; k < point.length; k++) {
      double[] line = point[k];
      double[] own = values[k];
      Chunks.Measure unscale =
          (from, to) -> {
            double atMeans = 0;
            for (int i = from; i < to; i++) {
              own[i] = line[used[i]] / stats.deviation()[usedColumns[i]];
              atMeans += own[i] * stats.mean()[usedColumns[i]];
            }
            return atMeans;
          };
      intercepts[k] = line[0] - Chunks.reduce(used.length, unscale, Double::sum);
    }
    return new Coefficients(stats.width(), intercepts, usedColumns, values, link);
  }

  private static int[] usedSlots(double[][] point) {
    int[] used = new int[point[0].length];
    int count = 0;
    for (int slot = 1; slot < used.length; slot++) {
      if (Matrices.hasNonzero(point, slot)) {
        used[count++] = slot;
      }
    }
    return Arrays.copyOf(used, count);
  }

  /** The inverse of {@link #coefficients}. */
  double[][] point(Coefficients model) {
    double[][] full = model.expand();
    double[][] point = new double[full.length][slots()];
    for (int k = 0; k < point.length; k++) {
      point[k][0] = model.intercepts()[k];
      for (int i = 0; i < columns.length; i++) {
        double value = full[k][Math.min(columns[i], full[k].length - 1)];
        point[k][i + 1] = value * stats.deviation()[columns[i]];
        point[k][0] += value * stats.mean()[columns[i]];
      }
    }
    return point;
  }

  /** The mean loss's gradient in the slots, from a {@link Gradient}'s result. */
  double[][] gradient(double[] sums, int boundaries) {
    double[][] gradient = new double[boundaries][slots()];
    for (int k = 0; k < boundaries; k++) {
      gradient[k][0] = sums[Gradient.start(k, stats.width())] / sums[Gradient.WEIGHT];
    }
    Chunks.forEach(
        columns.length,
        (from, to) -> {
          for (int k = 0; k < boundaries; k++) {
            for (int i = from; i < to; i++) {
              gradient[k][i + 1] = slope(sums, k, columns[i]);
            }
          }
        });
    return gradient;
  }

  /** The mean loss's derivative in one standardised coefficient. */
  double slope(double[] sums, int boundary, int column) {
    int offset = Gradient.start(boundary, stats.width());
    return (sums[offset + 1 + column] - stats.mean()[column] * sums[offset])
        / (stats.deviation()[column] * sums[Gradient.WEIGHT]);
  }
}
