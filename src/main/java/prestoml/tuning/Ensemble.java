package prestoml.tuning;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import prestoml.likelihood.Census;
import prestoml.likelihood.Coefficients;
import prestoml.solver.PenaltySettings;

/**
 * Averages the coefficients of fits along several paths, weighting each by its held-out likelihood.
 * The average of linear models is a linear model, and by convexity its training loss is finite.
 */
final class Ensemble {
  /**
   * Held-out likelihoods are noisy, so they are flattened by this factor before they become
   * weights.
   */
  private static final double TEMPERATURE = 2;

  private static final double NEARLY_RIDGE = 0.01;

  // An unpenalised anchor is tried only where there are few features, and events enough for each.
  private static final int MOST_FREE_FEATURES = 1000;
  private static final int EVENTS_PER_FREE_FEATURE = 8;

  private Ensemble() {}

  /**
   * The penalties to walk: L1, which suits few effects; nearly ridge, which suits many small ones;
   * and nearly ridge on the differences alone, whose path starts at proportional odds.
   */
  static List<PenaltySettings> members(PenaltySettings given, Census census, int features) {
    double firstStage = census.stageWeights()[0] / census.weight();
    double events = census.events() * Math.min(firstStage, 1 - firstStage);
    boolean affordsFreeAnchor =
        census.stages() > 2
            && features <= Math.min(MOST_FREE_FEATURES, events / EVENTS_PER_FREE_FEATURE);
    return List.of(given.with(1, 1), given.with(NEARLY_RIDGE, 1), given.with(NEARLY_RIDGE, 0))
        .subList(0, affordsFreeAnchor ? 3 : 2);
  }

  /** The weighted average of the points' models. */
  static Coefficients average(List<PathWalk.Point> points, Metric metric, double events) {
    double best = points.get(PathWalk.best(points, metric)).score(metric);
    double[] weights =
        points.stream()
            .mapToDouble(point -> Math.exp(-events * (point.score(metric) - best) / TEMPERATURE))
            .toArray();
    // Dropping negligible members keeps their many small coefficients out of the model.
    Arrays.setAll(weights, i -> weights[i] < 1e-3 ? 0 : weights[i]);
    double total = Arrays.stream(weights).sum();
    Coefficients first = points.get(0).model();
    int[] columns =
        IntStream.range(0, weights.length)
            .filter(i -> weights[i] > 0)
            .flatMap(i -> Arrays.stream(points.get(i).model().columns()))
            .sorted()
            .distinct()
            .toArray();
    double[] intercepts = new double[first.boundaries()];
    double[][] values = new double[first.boundaries()][columns.length];
    for (int i = 0; i < weights.length; i++) {
      Coefficients model = points.get(i).model();
      double share = weights[i] / total;
      for (int k = 0; share > 0 && k < intercepts.length; k++) {
        intercepts[k] += share * model.intercepts()[k];
        for (int j = 0; j < model.columns().length; j++) {
          values[k][Arrays.binarySearch(columns, model.columns()[j])] +=
              share * model.values()[k][j];
        }
      }
    }
    return new Coefficients(first.width(), intercepts, columns, values);
  }
}
