package prestoml.model;

import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;

/**
 * Several linear functions of the same features, with each feature's weights side by side, so that
 * a row fetches them together. Immutable by convention.
 *
 * @param intercepts one for each function
 * @param weights [feature * functions + function]
 */
record WeightTable(double[] intercepts, double[] weights) {
  /**
   * Of the boundaries of each in turn. {@code layout} makes so many weights of one boundary's
   * coefficients.
   */
  static WeightTable of(List<Boundaries> linear, int size, UnaryOperator<double[]> layout) {
    double[] intercepts =
        linear.stream().flatMapToDouble(own -> Arrays.stream(own.intercepts())).toArray();
    double[] weights = new double[Math.multiplyExact(size, intercepts.length)];
    int function = 0;
    for (Boundaries own : linear) {
      for (double[] stored : own.coefficients()) {
        double[] byFeature = layout.apply(own.expand(stored));
        for (int feature = 0; feature < size; feature++) {
          weights[feature * intercepts.length + function] = byFeature[feature];
        }
        function++;
      }
    }
    return new WeightTable(intercepts, weights);
  }

  /** Each function's value for a row. A dense row has null indices. */
  double[] times(int[] indices, double[] values) {
    int count = intercepts.length;
    int length = indices == null ? values.length : indices.length;
    double[] sums = intercepts.clone();
    // Three at a time: their sums overlap in the processor.
    for (int k = 0; k < count; k += 3) {
      int second = Math.min(k + 1, count - 1);
      int third = Math.min(k + 2, count - 1);
      double a = sums[k];
      double b = sums[second];
      double c = sums[third];
      for (int i = 0; i < length; i++) {
        int at = (indices == null ? i : indices[i]) * count;
        a += weights[at + k] * values[i];
        b += weights[at + second] * values[i];
        c += weights[at + third] * values[i];
      }
      sums[k] = a;
      sums[second] = b;
      sums[third] = c;
    }
    return sums;
  }
}
