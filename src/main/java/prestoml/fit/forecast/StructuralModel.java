package prestoml.fit.forecast;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import prestoml.util.Matrices;

/**
 * A structural time series of daily log-odds, with its Kalman filter and smoother. A day's value is
 * the sum of a mean, a level that walks at random along a slope, a transient that fades within
 * days, its weekday's effect, and a shock of its own. Each component is a standard deviation.
 *
 * @param walk of the level's step from one day to the next
 * @param weekday 0 if weekdays have no effects
 */
record StructuralModel(double shock, double transience, double walk, double slope, double weekday) {
  // The state.
  private static final int LEVEL = 0;
  private static final int SLOPE = 1;
  private static final int TRANSIENT = 2;
  private static final int MEAN = 3;
  private static final int MONDAY = 4;
  private static final int STATES = MONDAY + 7;

  // The share of each that is left a day later.
  private static final double LEVEL_KEPT = 0.998;
  private static final double SLOPE_KEPT = 0.99;
  private static final double TRANSIENT_KEPT = 0.6;

  /** Past the last observation the slope is damped, so that a climb goes on for some ten days. */
  private static final double SLOPE_KEPT_AHEAD = 0.9;

  private static final double MEAN_VARIANCE = 4;

  /** A longer gap between two days counts as this long. */
  private static final int LONGEST_GAP = 365;

  /**
   * Noisy observations.
   *
   * @param days rising, and counted from 1970
   * @param precisions 0 for a day that was not observed
   */
  record Series(long[] days, double[] values, double[] precisions) {
    /** From 0 for a Monday. 1970 began on a Thursday. */
    static int weekday(long day) {
      return Math.floorMod(day + 3, 7);
    }

    int lastObserved() {
      int t = days.length - 1;
      while (t > 0 && precisions[t] == 0) {
        t--;
      }
      return t;
    }

    /** At most so many days, up to the last that was observed. */
    Series latest(int count) {
      int to = lastObserved() + 1;
      int from = Math.max(0, to - count);
      return new Series(
          Arrays.copyOfRange(days, from, to),
          Arrays.copyOfRange(values, from, to),
          Arrays.copyOfRange(precisions, from, to));
    }
  }

  /**
   * Each day's value given all the observations.
   *
   * @param lasting the part that is neither a shock nor transient
   * @param variances of the values, from the days up to each alone
   */
  record Smoothed(
      double[] values,
      double[] lasting,
      double[] variances,
      double[] weekdays,
      double[] weekdayVariances) {}

  /** The log of the marginal likelihood, less a constant. */
  double logLikelihood(Series series) {
    Filter filter = new Filter(series);
    IntStream.range(0, series.days.length).forEach(filter::step);
    return filter.logLikelihood;
  }

  /** The filter forwards, then Durbin and Koopman's recursion backwards, which inverts nothing. */
  Smoothed smooth(Series series) {
    int count = series.days.length;
    Filter filter = new Filter(series);
    List<Step> steps = IntStream.range(0, count).mapToObj(filter::step).toList();
    Smoothed result =
        new Smoothed(
            new double[count],
            new double[count],
            new double[count],
            Arrays.copyOfRange(filter.state, MONDAY, STATES),
            IntStream.range(MONDAY, STATES).mapToDouble(i -> filter.covariance[i][i]).toArray());
    double[] pull = new double[STATES];
    for (int t = count - 1; t >= 0; t--) {
      Step step = steps.get(t);
      double residual = step.weight * (step.error - dot(step.loadings, pull));
      for (int i : observedStates(series, t)) {
        pull[i] += residual;
      }
      result.values[t] =
          series.values[t] - step.error + dot(step.loadings, pull) + shock * shock * residual;
      result.lasting[t] =
          step.level
              + dot(step.levelLoadings, pull)
              + filter.state[MEAN]
              + result.weekdays[Series.weekday(series.days[t])];
      // Later days tell of an earlier one at least as much as earlier days do of the last.
      double before =
          t < filter.last
              ? Math.min(step.variance, steps.get(filter.last).variance)
              : step.variance;
      result.variances[t] = 1 / (1 / before + series.precisions[t]);
      for (int day = gap(series, t); day > 0; day--) {
        pull[SLOPE] = pull[LEVEL] + filter.slopeKept(t) * pull[SLOPE];
        pull[LEVEL] *= LEVEL_KEPT;
        pull[TRANSIENT] *= TRANSIENT_KEPT;
      }
    }
    return result;
  }

  private static int gap(Series series, int t) {
    return t == 0 ? 0 : (int) Math.min(LONGEST_GAP, series.days[t] - series.days[t - 1]);
  }

  private static int[] observedStates(Series series, int t) {
    return new int[] {LEVEL, TRANSIENT, MEAN, MONDAY + Series.weekday(series.days[t])};
  }

  private static double dot(double[] one, double[] other) {
    double sum = 0;
    for (int i = 0; i < STATES; i++) {
      sum += one[i] * other[i];
    }
    return sum;
  }

  /**
   * What was predicted of one day from those before it.
   *
   * @param variance of its value
   * @param weight one over the variance of the {@code error}
   * @param loadings the state's covariances with the value
   * @param levelLoadings the state's covariances with the level
   */
  private record Step(
      double error,
      double variance,
      double weight,
      double[] loadings,
      double level,
      double[] levelLoadings) {}

  private final class Filter {
    private final Series series;
    private final int last;
    private final double[] state = new double[STATES];
    private final double[][] covariance = new double[STATES][STATES];
    private double logLikelihood;

    Filter(Series series) {
      this.series = series;
      last = series.lastObserved();
      covariance[LEVEL][LEVEL] = Math.min(1, walk * walk / (1 - LEVEL_KEPT * LEVEL_KEPT));
      covariance[SLOPE][SLOPE] = slope * slope;
      covariance[TRANSIENT][TRANSIENT] = transience * transience;
      covariance[MEAN][MEAN] = MEAN_VARIANCE;
      IntStream.range(MONDAY, STATES).forEach(i -> covariance[i][i] = weekday * weekday);
    }

    double slopeKept(int t) {
      return t > last ? SLOPE_KEPT_AHEAD : SLOPE_KEPT;
    }

    Step step(int t) {
      for (int day = gap(series, t); day > 0; day--) {
        advance(slopeKept(t));
      }
      int[] observed = observedStates(series, t);
      double[] loadings = new double[STATES];
      double error = series.values[t];
      double variance = shock * shock;
      for (int i : observed) {
        Matrices.addTo(loadings, covariance[i]);
        error -= state[i];
      }
      for (int i : observed) {
        variance += loadings[i];
      }
      double precision = series.precisions[t];
      double weight = precision / (1 + precision * variance);
      Step step =
          new Step(error, variance, weight, loadings, state[LEVEL], covariance[LEVEL].clone());
      logLikelihood -= (Math.log1p(precision * variance) + weight * error * error) / 2;
      for (int i = 0; i < STATES; i++) {
        state[i] += weight * loadings[i] * error;
        for (int j = 0; j < STATES; j++) {
          covariance[i][j] -= weight * (loadings[i] * loadings[j]);
        }
      }
      return step;
    }

    /**
     * One day on: the transition on the state and on both sides of its covariance, then the noise.
     */
    private void advance(double slopeKept) {
      move(state, slopeKept);
      for (double[] row : covariance) {
        move(row, slopeKept);
      }
      for (int j = 0; j < STATES; j++) {
        covariance[LEVEL][j] = LEVEL_KEPT * covariance[LEVEL][j] + covariance[SLOPE][j];
        covariance[SLOPE][j] *= slopeKept;
        covariance[TRANSIENT][j] *= TRANSIENT_KEPT;
      }
      covariance[LEVEL][LEVEL] += walk * walk;
      covariance[SLOPE][SLOPE] += slope * slope * (1 - slopeKept * slopeKept);
      covariance[TRANSIENT][TRANSIENT] +=
          transience * transience * (1 - TRANSIENT_KEPT * TRANSIENT_KEPT);
    }

    private static void move(double[] values, double slopeKept) {
      values[LEVEL] = LEVEL_KEPT * values[LEVEL] + values[SLOPE];
      values[SLOPE] *= slopeKept;
      values[TRANSIENT] *= TRANSIENT_KEPT;
    }
  }
}
