package prestoml.blocks;

import java.util.Arrays;
import java.util.stream.IntStream;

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
public record Scales(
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
  public static Scales measure(BlockStore blocks) {
    Census census = blocks.census();
    double[] moments = blocks.sum(new ColumnMoments(census.numFeatures()));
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
    double rows = (double) census.rows();
    double weight = census.weight();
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
      if (zeros > 0) {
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
            "Feature "
                + feature[column]
                + " runs from "
                + min
                + " to "
                + max
                + ", too extreme a scale for double precision. Rescale it.");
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
    return new Scales(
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
    return IntStream.range(0, moments.length / ColumnMoments.FIELDS)
        .filter(j -> moments[j * ColumnMoments.FIELDS + ColumnMoments.COUNT] > 0)
        .mapToLong(
            j ->
                ((long) -Math.getExponent(moments[j * ColumnMoments.FIELDS + ColumnMoments.COUNT])
                        << 32)
                    | j)
        .sorted()
        .mapToInt(key -> (int) key)
        .toArray();
  }

  /** The number of columns. */
  public int width() {
    return feature.length;
  }
}
