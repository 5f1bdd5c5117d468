package prestoml.format;

import prestoml.model.Boundaries;

/** {@link Boundaries}. Python reads these keys too. */
public record SavedBoundaries(
    int numFeatures, double[] intercepts, int[] features, double[][] coefficients) {
  public static SavedBoundaries of(Boundaries live) {
    return new SavedBoundaries(
        live.numFeatures(), live.intercepts(), live.features(), live.coefficients());
  }

  Boundaries toLive() {
    return new Boundaries(numFeatures, intercepts, features, coefficients);
  }
}
