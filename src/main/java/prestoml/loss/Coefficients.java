package prestoml.loss;

import java.io.Serializable;
import java.util.Arrays;
import prestoml.model.Link;

/**
 * A model in the units of the prepared blocks, as it travels to the executors.
 *
 * @param columns the columns that may be nonzero
 * @param values [boundary][position in {@code columns}]
 */
public record Coefficients(
    int width, double[] intercepts, int[] columns, double[][] values, Link link)
    implements Serializable {
  /** Under the logit. */
  public Coefficients(int width, double[] intercepts, int[] columns, double[][] values) {
    this(width, intercepts, columns, values, Link.LOGIT);
  }

  public Coefficients with(double[] otherIntercepts) {
    return new Coefficients(width, otherIntercepts, columns, values, link);
  }

  public int boundaries() {
    return intercepts.length;
  }

  /**
   * The coefficients as [boundary][column], cut short after one zero past the last column in use.
   * The commonest columns come first and are the likeliest to be in use, so this usually fits in
   * cache.
   */
  public double[][] expand() {
    double[][] full = new double[boundaries()][Arrays.stream(columns).max().orElse(0) + 2];
    for (int k = 0; k < full.length; k++) {
      for (int i = 0; i < columns.length; i++) {
        full[k][columns[i]] = values[k][i];
      }
    }
    return full;
  }
}
