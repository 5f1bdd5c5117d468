package prestoml.fit;

import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;
import prestoml.blocks.Scales;
import prestoml.loss.Coefficients;
import prestoml.model.Boundaries;

/** Carries models from the prepared blocks' columns back to the user's features. */
public final class UserUnits {
  private UserUnits() {}

  public static Boundaries of(Coefficients model, Scales scales) {
    int[] columns = model.columns();
    int[] order =
        IntStream.range(0, columns.length)
            .boxed()
            .sorted(Comparator.comparingInt(i -> scales.feature()[columns[i]]))
            .mapToInt(i -> i)
            .toArray();
    double[] intercepts = model.intercepts().clone();
    double[][] values = new double[intercepts.length][order.length];
    for (int k = 0; k < intercepts.length; k++) {
      for (int i = 0; i < order.length; i++) {
        values[k][i] = model.values()[k][order[i]];
        intercepts[k] -= values[k][i] * scales.columns().shift()[columns[order[i]]];
      }
    }
    int[] features = Arrays.stream(order).map(i -> scales.feature()[columns[i]]).toArray();
    return new Boundaries(scales.columns().columnOf().length, intercepts, features, values);
  }

  /** The standard deviation of each feature that {@code model} stores. */
  static double[] deviations(Boundaries model, Scales scales) {
    return Arrays.stream(model.features())
        .mapToDouble(feature -> scales.deviation()[scales.columns().columnOf()[feature]])
        .toArray();
  }
}
