package prestoml.model;

import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;
import prestoml.util.Checks;
import prestoml.util.Matrices;
import prestoml.util.ModelLimits;

/**
 * A fitted model in the user's units: an intercept and coefficients for each boundary. Only
 * features with a nonzero coefficient are stored. Immutable by convention: the arrays are never
 * changed.
 *
 * @param numFeatures the length of a feature vector
 * @param intercepts one for each boundary
 * @param features the stored features, in rising order
 * @param coefficients [boundary][position in {@code features}]
 */
public record Boundaries(
    int numFeatures, double[] intercepts, int[] features, double[][] coefficients)
    implements Serializable {

  public Boundaries {
    Checks.require(
        intercepts != null && features != null && coefficients != null,
        "the coefficients are missing");
    Checks.require(
        numFeatures >= 0 && numFeatures <= ModelLimits.MAX_FEATURES,
        "the number of features is out of range");
    Checks.require(
        intercepts.length >= 1 && intercepts.length < ModelLimits.MAX_STAGES,
        "the number of boundaries is out of range");
    Checks.require(
        coefficients.length == intercepts.length, "intercepts and coefficients differ in number");
    Checks.requireFinite(intercepts, "an intercept");
    for (double[] row : coefficients) {
      Checks.require(
          row != null && row.length == features.length,
          "a boundary has the wrong number of coefficients");
      Checks.requireFinite(row, "a coefficient");
    }
    for (int i = 0; i < features.length; i++) {
      Checks.require(
          features[i] > (i == 0 ? -1 : features[i - 1]) && features[i] < numFeatures,
          "feature indices are out of order");
    }
  }

  /** Builds a model from [boundary][feature] coefficients. */
  public static Boundaries of(double[] intercepts, double[][] coefficients) {
    int width = coefficients[0].length;
    int[] used =
        IntStream.range(0, width).filter(j -> Matrices.hasNonzero(coefficients, j)).toArray();
    double[][] stored = new double[coefficients.length][];
    Arrays.setAll(stored, k -> Arrays.stream(used).mapToDouble(j -> coefficients[k][j]).toArray());
    return new Boundaries(width, intercepts.clone(), used, stored);
  }

  /** The number of boundaries, K-1. */
  public int count() {
    return intercepts.length;
  }

  /** All coefficients, zeros included, as [boundary][feature]. */
  public double[][] dense() {
    return Arrays.stream(coefficients).map(this::expand).toArray(double[][]::new);
  }

  /** From a value for each stored feature to one for every feature, with zeros for the rest. */
  public double[] expand(double[] stored) {
    double[] all = new double[numFeatures];
    IntStream.range(0, features.length).forEach(i -> all[features[i]] = stored[i]);
    return all;
  }

  /**
   * With other coefficients for some features, given as [boundary][position in {@code changed}].
   */
  public Boundaries with(int[] changed, double[][] values) {
    double[][] all = dense();
    for (int k = 0; k < all.length; k++) {
      for (int i = 0; i < changed.length; i++) {
        all[k][changed[i]] = values[k][i];
      }
    }
    int[] stored =
        IntStream.concat(Arrays.stream(features), Arrays.stream(changed))
            .sorted()
            .distinct()
            .toArray();
    Arrays.setAll(all, k -> Arrays.stream(stored).mapToDouble(j -> all[k][j]).toArray());
    return new Boundaries(numFeatures, intercepts, stored, all);
  }

  /** The same shape holding d_1 = b_1 and d_k = b_k - b_(k-1). */
  public Boundaries differences() {
    double[][] differences = new double[count()][];
    differences[0] = coefficients[0];
    for (int k = 1; k < count(); k++) {
      differences[k] = new double[features.length];
      for (int i = 0; i < features.length; i++) {
        differences[k][i] = coefficients[k][i] - coefficients[k - 1][i];
      }
    }
    return new Boundaries(numFeatures, intercepts, features, differences);
  }
}
