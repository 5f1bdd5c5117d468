package prestoml.fit;

import java.util.Arrays;
import java.util.stream.IntStream;
import prestoml.blocks.ColumnStats;
import prestoml.loss.Coefficients;
import prestoml.model.Boundaries;
import prestoml.util.Indices;

/** Carries models between the prepared blocks' columns and the user's features. */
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

  /** The inverse of {@link #of}, for the features that the blocks have. */
  public static Coefficients toBlocks(Boundaries model, ColumnStats stats) {
    double[] intercepts = model.intercepts().clone();
    double[][] values = model.dense();
    for (int k = 0; k < values.length; k++) {
      double[] byFeature = values[k];
      values[k] = Arrays.stream(stats.feature()).mapToDouble(j -> byFeature[j]).toArray();
      for (int column = 0; column < stats.width(); column++) {
        intercepts[k] += values[k][column] * stats.columns().shift()[column];
      }
    }
    return new Coefficients(
        stats.width(), intercepts, IntStream.range(0, stats.width()).toArray(), values);
  }

  /** The standard deviation of each feature that {@code model} stores. */
  static double[] deviations(Boundaries model, ColumnStats stats) {
    return Arrays.stream(model.features())
        .mapToDouble(feature -> stats.deviation()[stats.columns().columnOf()[feature]])
        .toArray();
  }
}
