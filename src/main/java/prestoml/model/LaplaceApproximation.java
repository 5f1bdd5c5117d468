package prestoml.model;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.RealMatrix;
import prestoml.feature.CovarianceForm;

/**
 * A saved fit with learned scales, laid out by part: its mode, its prior and its {@link
 * LaplaceSummary}. Features are the user's.
 *
 * @param mode [boundary][feature]
 * @param starts each part's first feature, then the number of features
 * @param scales the prior's standard deviations, as [boundary][group]
 */
public record LaplaceApproximation(
    LaplaceSummary memory, double[][] mode, int[] starts, int[] groupOf, double[][] scales) {
  public int boundaries() {
    return mode.length;
  }

  public int features() {
    return groupOf.length;
  }

  public LaplaceSummary.Part part(int part) {
    return memory.parts().get(part);
  }

  /**
   * The standard deviation of a part's effect at a boundary, over all rows that are remembered. It
   * is exact for levels, from the features' {@code means}. For others the rows are weighted by
   * their curvature at the first boundary.
   */
  public double swing(int part, int boundary, double[] means) {
    double[] own = Arrays.copyOfRange(mode[boundary], starts[part], starts[part + 1]);
    boolean levels = part(part).form() == CovarianceForm.LEVELS;
    double mean =
        IntStream.range(0, own.length).mapToDouble(i -> own[i] * means[starts[part] + i]).sum();
    double[] product = part(part).times(0, own);
    return Math.sqrt(
        Math.max(
            0,
            IntStream.range(0, own.length)
                .mapToDouble(
                    i -> own[i] * (levels ? means[starts[part] + i] * (own[i] - mean) : product[i]))
                .sum()));
  }

  /**
   * The prior variance of a feature's first coefficient, or of its difference before a later
   * boundary.
   */
  public double priorVariance(int part, int position, int boundary) {
    double unit = part(part).unit(position);
    double deviation = scales[boundary][groupOf[starts[part] + position]] / (unit > 0 ? unit : 1);
    return deviation * deviation;
  }

  public double overstated(int part, int position) {
    return memory.overstated()[groupOf[starts[part] + position]];
  }

  /**
   * The discounted loss's downhill slope in each of a part's coefficients. At the mode it balances
   * the prior's.
   */
  public double[] pull(int part, int boundary) {
    double[] pull = new double[part(part).size()];
    for (int i = 0; i < pull.length; i++) {
      int j = starts[part] + i;
      pull[i] =
          (mode[boundary][j] - (boundary == 0 ? 0 : mode[boundary - 1][j]))
              / priorVariance(part, i, boundary);
      if (boundary + 1 < boundaries()) {
        pull[i] -=
            (mode[boundary + 1][j] - mode[boundary][j]) / priorVariance(part, i, boundary + 1);
      }
    }
    return pull;
  }

  /**
   * The discounted curvature in one coefficient. A level's is with the intercept held still, which
   * keeps it apart from the others.
   */
  public double curvature(int part, int position, int boundary) {
    LaplaceSummary.Part own = part(part);
    return memory.totals()[boundary]
        / overstated(part, position)
        * (own.form() == CovarianceForm.LEVELS
            ? own.centres()[boundary][position]
            : own.covariance(boundary, position, position));
  }

  /** The discounted curvature among a dense part's coefficients. */
  public RealMatrix curvatures(int part, int boundary) {
    int size = part(part).size();
    double[][] matrix = new double[size][size];
    for (int i = 0; i < size; i++) {
      for (int j = 0; j < size; j++) {
        matrix[i][j] =
            memory.totals()[boundary]
                * part(part).covariance(boundary, i, j)
                / Math.sqrt(overstated(part, i) * overstated(part, j));
      }
    }
    return new Array2DRowRealMatrix(matrix, false);
  }
}
