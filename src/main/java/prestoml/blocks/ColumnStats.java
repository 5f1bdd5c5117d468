package prestoml.blocks;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import prestoml.util.BadInputException;

/**
 * What the driver knows of each column of the prepared blocks.
 *
 * @param feature the user's feature that the column holds
 * @param mean the weighted mean, after the shift
 * @param deviation the weighted population standard deviation; 0 for a constant
 * @param extreme the farthest value from the mean, in deviations
 * @param typical the size of a typical nonzero value, in deviations
 * @param unit the step in the column that a prior is put on: its deviation, or its usual nonzero
 *     value if it is an indicator or mostly zero
 * @param indicator whether the column has one value beside zero
 */
public record ColumnStats(
    Columns columns,
    int[] feature,
    double[] mean,
    double[] deviation,
    double[] extreme,
    double[] typical,
    double[] unit,
    boolean[] indicator) {
  /** A column that is nonzero in a smaller share of the weight is mostly zero. */
  private static final double SELDOM = 0.1;

  /**
   * Sums of squares lose about this ratio squared in precision, so larger means are shifted away.
   */
  private static final double LARGEST_MEAN_IN_DEVIATIONS = 30;

  /** Measures the features in one pass over unprepared blocks. */
  public static ColumnStats measure(BlockStore blocks) {
    Census census = blocks.census();
    return of(
        blocks.sum(new ColumnMoments(census.numFeatures())),
        census,
        (double) census.rows(),
        census.weight());
  }

  /**
   * Rows that are no longer at hand.
   *
   * @param units each feature's {@link ColumnStats#unit}, or 0 where it had none
   */
  public record Earlier(double weight, double[] means, double[] variances, double[] units) {}

  /** The same for the blocks' rows and earlier ones together. */
  public static ColumnStats measure(BlockStore blocks, Earlier earlier) {
    Census census = blocks.census();
    double[] moments = blocks.sum(new ColumnMoments(census.numFeatures()));
    // Whole numbers of rows keep the count of a column's zeros exact.
    double rows = Math.ceil((double) census.rows() * earlier.weight / census.weight());
    for (int j = 0; j < census.numFeatures(); j++) {
      int at = j * ColumnMoments.FIELDS;
      double mean = earlier.means[j];
      if (earlier.variances[j] == 0 && (float) mean == (float) moments[at + ColumnMoments.MEAN]) {
        mean = moments[at + ColumnMoments.MEAN];
      }
      double square = earlier.variances[j] + mean * mean;
      if (square > 0) {
        // As if the nonzero values had been of one unit, like an indicator's.
        double share =
            Math.min(1, Math.max(mean * mean / square, square / Math.pow(earlier.units[j], 2)));
        double usual = mean / share;
        double variance = Math.max(0, square / share - usual * usual);
        ColumnMoments.combine(
            moments,
            at,
            Math.ceil(share * rows),
            share * earlier.weight,
            usual,
            share * earlier.weight * variance,
            usual - Math.sqrt(variance),
            usual + Math.sqrt(variance));
      }
    }
    ColumnStats stats =
        of(moments, census, (double) census.rows() + rows, census.weight() + earlier.weight);
    Arrays.setAll(
        stats.unit,
        c -> earlier.units[stats.feature[c]] > 0 ? earlier.units[stats.feature[c]] : stats.unit[c]);
    return stats;
  }

  private static ColumnStats of(double[] moments, Census census, double rows, double weight) {
    int[] feature =
        census.anyDense()
            ? IntStream.range(0, census.numFeatures()).toArray()
            : byFrequency(moments);
    int width = feature.length;
    int[] columnOf = new int[census.numFeatures()];
    Arrays.fill(columnOf, -1);
    double[] shift = new double[width];
    double[] mean = new double[width];
    double[] deviation = new double[width];
    double[] extreme = new double[width];
    double[] typical = new double[width];
    double[] unit = new double[width];
    boolean[] indicator = new boolean[width];
    for (int column = 0; column < width; column++) {
      columnOf[feature[column]] = column;
      int at = feature[column] * ColumnMoments.FIELDS;
      double nonzeroWeight = moments[at + ColumnMoments.WEIGHT];
      double zeros = rows - moments[at + ColumnMoments.COUNT];
      indicator[column] =
          zeros > 0 && moments[at + ColumnMoments.MIN] == moments[at + ColumnMoments.MAX];
      double usual =
          Math.hypot(
              moments[at + ColumnMoments.MEAN],
              Math.sqrt(moments[at + ColumnMoments.SQUARES] / nonzeroWeight));
      if (zeros > 0 || weight - nonzeroWeight > 1e-9 * weight) {
        zeros = Math.max(1, zeros);
        ColumnMoments.combine(moments, at, zeros, Math.max(0, weight - nonzeroWeight), 0, 0, 0, 0);
      }
      double min = moments[at + ColumnMoments.MIN];
      double max = moments[at + ColumnMoments.MAX];
      if (min == max) {
        continue;
      }
      double centre = moments[at + ColumnMoments.MEAN];
      double spread = Math.sqrt(moments[at + ColumnMoments.SQUARES] / weight);
      if (!(spread > 1e-140 && spread < 1e140)) {
        throw new BadInputException(
            "Feature %s runs from %s to %s, too extreme a scale for double precision. Rescale it.",
            feature[column], min, max);
      }
      // Only a column without zeros can be shifted and stay sparse; one with zeros has no need.
      shift[column] =
          zeros == 0 && Math.abs(centre) > LARGEST_MEAN_IN_DEVIATIONS * spread ? centre : 0;
      mean[column] = centre - shift[column];
      deviation[column] = spread;
      unit[column] = indicator[column] || nonzeroWeight < SELDOM * weight ? usual : spread;
      extreme[column] = Math.max(max - centre, centre - min) / spread;
      typical[column] = Math.min(extreme[column], Math.sqrt(weight / nonzeroWeight));
    }
    boolean shifted = Arrays.stream(shift).anyMatch(value -> value != 0);
    return new ColumnStats(
        new Columns(columnOf, shift, shifted),
        feature,
        mean,
        deviation,
        extreme,
        typical,
        unit,
        indicator);
  }

  private static int[] byFrequency(double[] moments) {
    // The count's power of two is order enough, and packs with the index into one sortable long.
    IntToDoubleFunction count = j -> moments[j * ColumnMoments.FIELDS + ColumnMoments.COUNT];
    return IntStream.range(0, moments.length / ColumnMoments.FIELDS)
        .filter(j -> count.applyAsDouble(j) > 0)
        .mapToLong(j -> ((long) -Math.getExponent(count.applyAsDouble(j)) << 32) | j)
        .sorted()
        .mapToInt(key -> (int) key)
        .toArray();
  }

  /** The weighted mean of one of the user's features. */
  public double meanOf(int userFeature) {
    int column = columns.columnOf()[userFeature];
    return column < 0 ? 0 : mean[column] + columns.shift()[column];
  }

  /** The number of columns. */
  public int width() {
    return feature.length;
  }
}
