package prestoml.model;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Several linear functions of the same features, with each feature's weights side by side, so that
 * a row fetches them together. Immutable by convention.
 *
 * @param intercepts one for each function
 * @param weights [feature * functions + function]
 */
record WeightTable(double[] intercepts, double[] weights) {
  /** Of the boundaries of each in turn. */
  static WeightTable of(List<Boundaries> linear) {
    double[] intercepts =
        linear.stream().flatMapToDouble(own -> Arrays.stream(own.intercepts())).toArray();
    double[] weights =
        new double[Math.multiplyExact(linear.get(0).numFeatures(), intercepts.length)];
    int function = 0;
    for (Boundaries own : linear) {
      for (double[] stored : own.coefficients()) {
        for (int i = 0; i < stored.length; i++) {
          weights[own.features()[i] * intercepts.length + function] = stored[i];
        }
        function++;
      }
    }
    return new WeightTable(intercepts, weights);
  }

  /** One function's weights of some features. */
  double[] coefficients(int function, int from, int to) {
    return IntStream.range(from, to)
        .mapToDouble(j -> weights[j * intercepts.length + function])
        .toArray();
  }

  /** Each function's value for a row. A dense row has null indices. */
  double[] times(int[] indices, double[] values) {
    double[] sums = intercepts.clone();
    addTo(sums, indices, values);
    return sums;
  }

  /** Adds some of a row's features, times their weights, to each function's sum. */
  void addTo(double[] sums, int[] indices, double[] values) {
    int count = sums.length;
    int length = indices == null ? values.length : indices.length;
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
  }
}
