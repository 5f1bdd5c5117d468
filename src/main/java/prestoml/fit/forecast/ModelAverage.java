package prestoml.fit.forecast;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import prestoml.fit.forecast.StructuralModel.Series;
import prestoml.fit.forecast.StructuralModel.Smoothed;

/**
 * Smooths a series under every {@link StructuralModel} of a grid, and averages them by their
 * posterior weights. A short series thus says honestly that it cannot tell a shock from a new
 * level.
 */
final class ModelAverage {
  // Each standard deviation's values, and the mean of its exponential prior.
  private static final double[] SHOCKS = {0.02, 0.1, 0.25, 0.5, 1};
  private static final double[] TRANSIENTS = {0, 0.15, 0.4};
  private static final double USUAL_SHOCK = 0.3;
  private static final double[] WALKS = {0.003, 0.01, 0.03, 0.1, 0.3};
  private static final double USUAL_WALK = 0.1;
  private static final double[] SLOPES = {0, 0.01, 0.03};

  /** The log of the prior odds against a slope. One that is carried on in error costs much. */
  private static final double AGAINST_A_SLOPE = 3;

  /** The weights come from so many of the latest days. */
  private static final int DAYS_WEIGHED = 750;

  /** A model whose weight is a smaller share of the best one's is left out. */
  private static final double LEAST_WEIGHT = 1e-3;

  private ModelAverage() {}

  private static List<StructuralModel> grid(double weekday) {
    List<StructuralModel> models = new ArrayList<>();
    for (double shock : SHOCKS) {
      for (double transience : TRANSIENTS) {
        for (double walk : WALKS) {
          Arrays.stream(SLOPES)
              .forEach(
                  slope ->
                      models.add(new StructuralModel(shock, transience, walk, slope, weekday)));
        }
      }
    }
    return models;
  }

  private static double logPrior(StructuralModel model) {
    return -(model.shock() + model.transience()) / USUAL_SHOCK
        - model.walk() / USUAL_WALK
        - (model.slope() > 0 ? AGAINST_A_SLOPE : 0);
  }

  /** {@code weekday} is the prior standard deviation of a weekday's effect. */
  static Smoothed smooth(Series series, double weekday) {
    List<StructuralModel> models = grid(weekday);
    Series latest = series.latest(DAYS_WEIGHED);
    double[] logs =
        models.stream()
            .mapToDouble(model -> logPrior(model) + model.logLikelihood(latest))
            .toArray();
    double best = Arrays.stream(logs).max().orElseThrow();
    // Taking the least weight off them all keeps the average continuous in the data.
    double[] weights =
        Arrays.stream(logs).map(log -> Math.max(0, Math.exp(log - best) - LEAST_WEIGHT)).toArray();
    double total = Arrays.stream(weights).sum();

    int days = series.days().length;
    Smoothed mean =
        new Smoothed(
            new double[days], new double[days], new double[days], new double[7], new double[7]);
    for (int m = 0; m < weights.length; m++) {
      if (weights[m] > 0) {
        add(weights[m] / total, models.get(m).smooth(series), mean);
      }
    }
    Arrays.setAll(
        mean.variances(), t -> Math.max(0, mean.variances()[t] - Math.pow(mean.values()[t], 2)));
    return mean;
  }

  /** The variances gather second moments, so that they take in how far the models differ. */
  private static void add(double weight, Smoothed own, Smoothed sum) {
    for (int t = 0; t < own.values().length; t++) {
      sum.values()[t] += weight * own.values()[t];
      sum.lasting()[t] += weight * own.lasting()[t];
      sum.variances()[t] += weight * (own.variances()[t] + Math.pow(own.values()[t], 2));
    }
    for (int day = 0; day < own.weekdays().length; day++) {
      sum.weekdays()[day] += weight * own.weekdays()[day];
      sum.weekdayVariances()[day] += weight * own.weekdayVariances()[day];
    }
  }
}
