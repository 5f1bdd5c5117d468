package prestoml.blocks;

/**
 * Each feature's count, weight, mean, squared deviations, minimum and maximum, over its nonzero
 * values, at {@code [feature * FIELDS + field]}.
 */
public record ColumnMoments(int numFeatures) implements BlockAggregator {
  static final int FIELDS = ALIGNMENT;
  static final int COUNT = 0;
  static final int WEIGHT = 1;
  static final int MEAN = 2;
  static final int SQUARES = 3;
  static final int MIN = 4;
  static final int MAX = 5;

  @Override
  public int size() {
    return numFeatures * FIELDS;
  }

  @Override
  public Accumulator start(Workspace shared) {
    return new Running(new double[size()]);
  }

  @Override
  public Merger merger() {
    return ColumnMoments::merge;
  }

  private static void merge(double[] into, double[] other) {
    for (int at = 0; at < into.length; at += FIELDS) {
      if (other[at + COUNT] > 0) {
        combine(
            into,
            at,
            other[at + COUNT],
            other[at + WEIGHT],
            other[at + MEAN],
            other[at + SQUARES],
            other[at + MIN],
            other[at + MAX]);
      }
    }
  }

  /** Chan's update, which never squares a raw value and so survives offsets such as timestamps. */
  static void combine(
      double[] sums,
      int at,
      double count,
      double weight,
      double mean,
      double squares,
      double min,
      double max) {
    boolean first = sums[at + COUNT] == 0;
    double before = sums[at + WEIGHT];
    double gap = mean - sums[at + MEAN];
    sums[at + COUNT] += count;
    sums[at + WEIGHT] += weight;
    sums[at + SQUARES] += squares;
    if (gap != 0) {
      double share = weight / (before + weight);
      sums[at + MEAN] += gap * share;
      sums[at + SQUARES] += gap * before * gap * share;
    }
    if (first || min < sums[at + MIN]) {
      sums[at + MIN] = min;
    }
    if (first || max > sums[at + MAX]) {
      sums[at + MAX] = max;
    }
  }

  /** The moments of the blocks seen so far. */
  public static final class Running implements Accumulator {
    private final double[] sums;

    private Running(double[] sums) {
      this.sums = sums;
    }

    @Override
    public void add(Block block) {
      block.rows().describe(block.size(), block.weights(), this);
    }

    void add(int column, double value, double count, double weight) {
      if (value != 0) {
        combine(sums, column * FIELDS, count, weight, value, 0, value, value);
      }
    }

    /** Adds a dense column, summing about its first nonzero value. */
    void addColumn(int column, double[] values, int stride, int rows, double[] weights) {
      int row = 0;
      while (row < rows && values[row * stride + column] == 0) {
        row++;
      }
      if (row == rows) {
        return;
      }
      double origin = values[row * stride + column];
      int count = 0;
      double weight = 0;
      double sum = 0;
      double squares = 0;
      double min = origin;
      double max = origin;
      for (; row < rows; row++) {
        double value = values[row * stride + column];
        if (value != 0) {
          double w = weights == null ? 1 : weights[row];
          double deviation = value - origin;
          count++;
          weight += w;
          sum += w * deviation;
          squares += w * deviation * deviation;
          if (value < min) {
            min = value;
          } else if (value > max) {
            max = value;
          }
        }
      }
      double offset = sum / weight;
      combine(
          sums,
          column * FIELDS,
          count,
          weight,
          origin + offset,
          Math.max(0, squares - sum * offset),
          min,
          max);
    }

    @Override
    public double[] result() {
      return sums;
    }
  }
}
