package prestoml.tuning;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import prestoml.likelihood.Coefficients;

/**
 * Averages the coefficients of fits along several paths, weighting each by its held-out likelihood.
 * The average of linear models is a linear model, and by convexity its training loss is finite.
 */
final class Ensemble {
  /** A penalty to try: its share of L1, and the anchor's strength relative to the differences'. */
  record Member(double mix, double anchorFactor) {}

  static List<Member> MEMBERS = List.of(new Member(1, 1), new Member(0.1, 1), new Member(0.1, 0.1), new Member(1, 0));

  /** Held-out likelihoods are noisy, so they are flattened by this factor before they become weights. */
  static double TEMPERATURE = 2;

  private Ensemble() {}

  /** The weighted average of the points' models. */
  static Coefficients average(List<PathWalk.Point> points, Metric metric, double events) {
    double best = points.get(PathWalk.best(points, metric)).score(metric);
    double[] weights = points.stream().mapToDouble(point -> Math.exp(-events * (point.score(metric) - best) / TEMPERATURE)).toArray();
    // Dropping negligible members keeps their many small coefficients out of the model.
    Arrays.setAll(weights, i -> weights[i] < 1e-3 ? 0 : weights[i]);
    double total = Arrays.stream(weights).sum();
    Coefficients first = points.get(0).model();
    int[] columns = IntStream.range(0, weights.length).filter(i -> weights[i] > 0)
        .flatMap(i -> Arrays.stream(points.get(i).model().columns())).sorted().distinct().toArray();
    double[] intercepts = new double[first.boundaries()];
    double[][] values = new double[first.boundaries()][columns.length];
    for (int i = 0; i < weights.length; i++) {
      Coefficients model = points.get(i).model();
      double share = weights[i] / total;
      for (int k = 0; share > 0 && k < intercepts.length; k++) {
        intercepts[k] += share * model.intercepts()[k];
        for (int j = 0; j < model.columns().length; j++) {
          values[k][Arrays.binarySearch(columns, model.columns()[j])] += share * model.values()[k][j];
        }
      }
    }
    return new Coefficients(first.width(), intercepts, columns, values);
  }
}
