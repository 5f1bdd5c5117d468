package prestoml.fit.bayes;

import java.util.Arrays;
import java.util.Optional;
import prestoml.loss.Coefficients;
import prestoml.model.Reach;

/**
 * The model for new rows. A rare level is fitted to its own few rows, so a model that is calibrated
 * on them predicts too few events on new rows; after stage 0 is sampled, too many. So the
 * intercepts move until the {@link LeftOutPredictions} meet the observed rates. With a time, the
 * {@link MovingLevel} does that for each day.
 *
 * @param expected each boundary's mean prediction on the training rows, if they were new
 * @param excess the rate that is aimed at, over the mode's mean left-out prediction
 */
record LooCalibration(
    PredictiveModel model, double[] expected, double[] excess, Optional<MovingLevel.Fitted> level) {
  /**
   * The estimate is no better than this, in log-odds, so a smaller gap is left alone. One of twice
   * this is closed in full.
   */
  private static final double SLACK = 0.02;

  private static final double LONGEST_SHIFT = 1;

  /** The excess moves as rows come in, so it remembers at most so many events. */
  private static final double SMOOTHED_EVENTS = 1000;

  /** From the mode's sums, as [boundary][day]. */
  static LooCalibration of(
      PredictiveModel mode, LeftOutSums[][] byDay, BayesProblem problem, double overstated) {
    Optional<MovingLevel.Fitted> level =
        problem
            .settings()
            .level()
            .map(own -> own.fit(mode.coefficients(), byDay, problem, overstated));
    double[] intercepts = mode.coefficients().intercepts().clone();
    double[] expected = new double[intercepts.length];
    double[] excess = new double[intercepts.length];
    for (int k = 0; k < intercepts.length; k++) {
      LeftOutSums sums = Arrays.stream(byDay[k]).reduce(LeftOutSums::plus).orElseThrow();
      excess[k] = excess(sums, k, problem);
      double shift = shift(sums, excess[k]);
      intercepts[k] += shift;
      expected[k] =
          level.isPresent()
              ? sums.reached() / sums.weight()
              : Reach.sigmoid(Reach.logit(sums.mean()) + shift * sums.response());
    }
    Coefficients model =
        level
            .map(own -> own.applied(mode.coefficients(), problem.rows().stats()))
            .orElse(mode.coefficients().with(intercepts));
    return new LooCalibration(mode.with(model), expected, excess, level);
  }

  /**
   * In a refresh the new rows may have a rate of their own, so what the mode predicts for them
   * stands for it. One day's ratio is noisy, and is smoothed over the days.
   */
  private static double excess(LeftOutSums sums, int boundary, BayesProblem problem) {
    if (problem.previous().isEmpty()) {
      return sums.reached() / sums.predicted();
    }
    PreviousLoss previous = problem.previous().get();
    double earlier =
        Math.min(SMOOTHED_EVENTS, previous.total(boundary))
            / problem.reachLoss().reached()[boundary];
    return (sums.fitted() + earlier * previous.laplace().excess()[boundary])
        / (sums.predicted() + earlier);
  }

  private static double shift(LeftOutSums sums, double excess) {
    double aim = Math.min(1, excess * sums.mean());
    // A refresh may have no rows that count at a boundary.
    double gap =
        sums.weight() == 0
            ? Math.log(excess)
            : (Reach.logit(aim) - Reach.logit(sums.mean())) / sums.response();
    return Math.abs(gap) > SLACK
        ? Math.copySign(
            Math.min(LONGEST_SHIFT, Math.min(Math.abs(gap), 2 * (Math.abs(gap) - SLACK))), gap)
        : 0;
  }
}
