package prestoml.likelihood;

import java.io.Serializable;

/**
 * A model in the units of the prepared blocks, as it travels to the executors.
 *
 * @param columns the columns that may be nonzero
 * @param values [boundary][position in {@code columns}]
 */
public record Coefficients(int width, double[] intercepts, int[] columns, double[][] values) implements Serializable {
  public int boundaries() {
    return intercepts.length;
  }

  /** The coefficients as [boundary][column]. */
  public double[][] expand() {
    double[][] full = new double[boundaries()][width];
    for (int k = 0; k < full.length; k++) {
      for (int i = 0; i < columns.length; i++) {
        full[k][columns[i]] = values[k][i];
      }
    }
    return full;
  }
}
