package prestoml.fit;

import java.util.Arrays;
import prestoml.blocks.ColumnStats;
import prestoml.loss.Coefficients;
import prestoml.model.Boundaries;
import prestoml.util.Indices;

/** Carries models from the prepared blocks' columns back to the user's features. */
public final class UserUnits {
  private UserUnits() {}

  public static Boundaries of(Coefficients model, ColumnStats stats) {
    int[] columns = model.columns();
    int[] order = Indices.sortedBy(columns.length, i -> stats.feature()[columns[i]]).toArray();
    double[] intercepts = model.intercepts().clone();
    double[][] values = new double[intercepts.length][order.length];
    for (int k = 0; k < intercepts.length; k++) {
      for (int i = 0; i < order.length; i++) {
        values[k][i] = model.values()[k][order[i]];
        intercepts[k] -= values[k][i] * stats.columns().shift()[columns[order[i]]];
      }
    }
    int[] features = Arrays.stream(order).map(i -> stats.feature()[columns[i]]).toArray();
    return new Boundaries(stats.columns().columnOf().length, intercepts, features, values);
  }

  /** The standard deviation of each feature that {@code model} stores. */
  static double[] deviations(Boundaries model, ColumnStats stats) {
    return Arrays.stream(model.features())
        .mapToDouble(feature -> stats.deviation()[stats.columns().columnOf()[feature]])
        .toArray();
  }
}
