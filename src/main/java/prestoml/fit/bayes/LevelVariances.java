package prestoml.fit.bayes;

import java.util.Arrays;
import java.util.List;
import prestoml.loss.Coefficients;

/**
 * The variances over which a row's log-odds are averaged, so that a level of which little is known
 * gets the mean chance of its kind.
 *
 * <p>The mode has already taken some of that mean in: it meets the observed rate of the training
 * rows, whose levels are unsure too. With v a level's posterior variance and r the share of its
 * prior variance which that is, a variational fit would raise a rare chance over the mode's by r (v
 * - u) / 2 in log-odds, where u is the mean of v over the column's levels, weighted by r and their
 * curvature. So r (v - u) is the variance that is left to average over, if it is positive. A
 * well-known level has none, and a new one has most where the old ones are all well known.
 *
 * @param posterior each column's variance, as [boundary][column]
 * @param curvatures the same for the curvature of the rows that have the column
 */
record LevelVariances(double[][] posterior, double[][] curvatures) {
  /** Variances are kept to one part in so many, which keeps a million levels' file short. */
  private static final double STEPS = 1e6;

  /** The columns of one category, and the prior variance of a level's effect at each boundary. */
  record Category(int[] columns, double[] prior) {}

  /** As {@link Predictor#variances()}; null without a category. */
  Coefficients of(List<Category> categories) {
    if (categories.isEmpty()) {
      return null;
    }
    int[] columns = categories.stream().flatMapToInt(own -> Arrays.stream(own.columns)).toArray();
    double[] intercepts = new double[posterior.length];
    double[][] values = new double[posterior.length][columns.length];
    for (int k = 0; k < values.length; k++) {
      int at = 0;
      for (Category category : categories) {
        double prior = category.prior[k];
        double usual = usualVariance(category.columns, k);
        double unseen = left(prior, prior, usual);
        intercepts[k] += unseen;
        for (int column : category.columns) {
          values[k][at++] =
              Math.rint(STEPS * (left(posterior[k][column], prior, usual) - unseen)) / STEPS;
        }
      }
    }
    return new Coefficients(posterior[0].length, intercepts, columns, values);
  }

  private static double left(double variance, double prior, double usual) {
    return Math.rint(STEPS * variance / prior * Math.max(0, variance - usual)) / STEPS;
  }

  private double usualVariance(int[] columns, int boundary) {
    double sum = 0;
    double total = Double.MIN_NORMAL;
    for (int column : columns) {
      double weight = curvatures[boundary][column] * posterior[boundary][column];
      sum += weight * posterior[boundary][column];
      total += weight;
    }
    return sum / total;
  }
}
