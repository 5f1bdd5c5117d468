package prestoml.fit.bayes;

import java.util.Optional;
import java.util.stream.IntStream;
import prestoml.blocks.Split;
import prestoml.fit.RowOdds;
import prestoml.loss.Coefficients;
import prestoml.loss.ReachLoss;
import prestoml.model.ChainPosterior;
import prestoml.model.Reach;
import prestoml.solver.Passes;

/**
 * Each boundary's mean prediction if every training event were new to the model. A rare level is
 * fitted to its own few rows, so a model that is calibrated on them predicts too few events on new
 * rows; after stage 0 is sampled, too many. An event's own part in its log-odds is about its
 * residual times the posterior covariance of its features, and this takes that part out.
 *
 * <p>The result has, for each boundary, weighted sums over the split's training rows: of p, of p (1
 * - p), of the events that reached it, of all, and of the chances under the mode.
 *
 * @param chains for each column, {@link ChainPosterior#variance} in the blocks' units and then
 *     {@link ChainPosterior#follows}
 * @param means each column's
 */
record LooCalibration(
    PredictiveModel mode,
    ReachLoss loss,
    double[] eventWeights,
    double[] chains,
    double[] means,
    Split split)
    implements RowOdds {
  private static final int FIELDS = 5;

  /**
   * The estimate is no better than this, in log-odds, so a smaller gap is left alone. One of twice
   * this is closed in full.
   */
  private static final double SLACK = 0.02;

  private static final double LONGEST_SHIFT = 1;

  /** The excess moves as rows come in, so it remembers at most so many events. */
  private static final double SMOOTHED_EVENTS = 1000;

  /**
   * The model for new rows.
   *
   * @param expected each boundary's mean prediction on them
   * @param excess the rate that is aimed at, over the mode's mean left-out prediction
   */
  record Calibrated(PredictiveModel model, double[] expected, double[] excess) {}

  /**
   * One pass: moves each intercept until the left-out predictions meet the observed rate. In a
   * refresh the new rows may have a rate of their own, so what the mode predicts for them stands
   * for it. One day's ratio of the two is noisy, and is smoothed over the days.
   */
  Calibrated calibrate(Passes passes, Optional<PreviousLoss> previous) {
    double[] sums = passes.sum(this);
    double[] intercepts = model().intercepts().clone();
    double[] expected = new double[intercepts.length];
    double[] excess = new double[intercepts.length];
    for (int k = 0; k < intercepts.length; k++) {
      int at = FIELDS * k;
      double earlier =
          previous.isPresent()
              ? Math.min(SMOOTHED_EVENTS, previous.get().total(k)) / loss.reached()[k]
              : 0;
      double aimed =
          previous.isEmpty()
              ? sums[at + 2]
              : sums[at + 4] + earlier * previous.get().laplace().excess()[k];
      excess[k] = aimed / (sums[at] + earlier);
      double predicted = sums[at] / sums[at + 3];
      double aim = Math.min(1, excess[k] * predicted);
      double logOdds = Math.log(predicted / (1 - predicted));
      // Predictions that differ from each other move their mean by less than the intercept.
      double response = sums[at + 1] / (sums[at] * (1 - predicted));
      double gap = (Math.log(aim / (1 - aim)) - logOdds) / response;
      double shift =
          Math.abs(gap) > SLACK
              ? Math.copySign(
                  Math.min(LONGEST_SHIFT, Math.min(Math.abs(gap), 2 * (Math.abs(gap) - SLACK))),
                  gap)
              : 0;
      intercepts[k] += shift;
      expected[k] = Reach.sigmoid(logOdds + shift * response);
    }
    return new Calibrated(mode.with(model().with(intercepts)), expected, excess);
  }

  @Override
  public Coefficients model() {
    return mode.coefficients();
  }

  @Override
  public int size() {
    return FIELDS * model().boundaries();
  }

  @Override
  public RowAdder rowAdder() {
    int boundaries = model().boundaries();
    PredictiveModel.Averager averager = mode.averager();
    int[] slotOf = IntStream.rangeClosed(1, model().width()).toArray();
    int[] slots = new int[model().width() + 1];
    double[] values = new double[slots.length];
    double[] residuals = new double[boundaries];
    return (block, stage, row, logOdds, sums) -> {
      double weight = block.weight(row) - split.heldOut(block, stage, row);
      if (weight <= 0) {
        return;
      }

      for (int k = 0; k < boundaries; k++) {
        sums[FIELDS * k + 4] += k < block.closed() ? weight * Reach.sigmoid(logOdds[k]) : 0;
        residuals[k] =
            k >= block.closed()
                ? 0
                : (eventWeights[stage] > 0 ? eventWeights[stage] : weight)
                    * loss.factor(k, stage)
                    * ((stage > k ? 1 : 0) - Reach.sigmoid(logOdds[k] + loss.offset(k)));
      }
      for (int i = 1, count = block.rows().gather(row, slotOf, slots.length, slots, values);
          i < count;
          i++) {
        // A dense row's zeros are passed over too, so that it counts as its sparse twin does.
        double centred = values[i] == 0 ? 0 : values[i] - means[slots[i] - 1];
        takeOut(centred * centred, 2 * boundaries * (slots[i] - 1), residuals, logOdds);
      }
      averager.average(block, row, logOdds);
      for (int k = 0; k < Math.min(boundaries, block.closed()); k++) {
        double chance = Reach.sigmoid(logOdds[k]);
        sums[FIELDS * k] += weight * chance;
        sums[FIELDS * k + 1] += weight * chance * (1 - chance);
        sums[FIELDS * k + 2] += stage > k ? weight : 0;
        sums[FIELDS * k + 3] += weight;
      }
    };
  }

  /**
   * Subtracts {@code square} times one column's covariance times the residuals: a sweep for the
   * earlier boundaries' part, and one for the later.
   */
  private void takeOut(double square, int at, double[] residuals, double[] logOdds) {
    int follows = at + residuals.length;
    double carried = 0;
    for (int k = 0; k < residuals.length; k++) {
      carried = chains[follows + k] * carried + chains[at + k] * residuals[k];
      logOdds[k] -= square * carried;
    }
    carried = 0;
    for (int k = residuals.length - 2; k >= 0; k--) {
      carried = chains[follows + k + 1] * (carried + residuals[k + 1]);
      logOdds[k] -= square * chains[at + k] * carried;
    }
  }
}
