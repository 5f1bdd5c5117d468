package prestoml.feature;

import java.io.Serializable;
import java.util.Arrays;
import prestoml.util.Checks;
import prestoml.util.Features;

/**
 * A few of one column's features, each less its centre, to be multiplied with another column's.
 * Part of the saved formats.
 */
public record Basis(int[] features, double[] centres) implements Serializable {
  public Basis {
    Checks.require(
        features.length == centres.length, "a pair's features and centres differ in number");
    Checks.requireFinite(centres, "a centre");
  }

  public int size() {
    return features.length;
  }

  double[] centred(Features.Builder row) {
    double[] values = new double[features.length];
    Arrays.setAll(values, i -> row.get(features[i]) - centres[i]);
    return values;
  }
}
