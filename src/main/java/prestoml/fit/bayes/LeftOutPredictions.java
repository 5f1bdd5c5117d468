package prestoml.fit.bayes;

import java.util.stream.IntStream;
import prestoml.blocks.Split;
import prestoml.fit.RowOdds;
import prestoml.loss.Coefficients;
import prestoml.loss.ReachLoss;
import prestoml.model.ChainPosterior;
import prestoml.model.Reach;
import prestoml.solver.Passes;

/**
 * What the model would predict for each training event if that were new to it. An event's own part
 * in its log-odds is about its residual times the posterior covariance of its features, and this
 * takes that part out.
 *
 * @param chains for each column, {@link ChainPosterior#variance} in the blocks' units and then
 *     {@link ChainPosterior#follows}
 * @param means each column's
 * @param dayOf each column's position in the time term, or -1. A day's effect stays in, since it is
 *     estimated anew from the sums
 * @param days the size of the time term; 1 without one
 */
record LeftOutPredictions(
    PredictiveModel mode,
    ReachLoss loss,
    double[] eventWeights,
    double[] chains,
    double[] means,
    int[] dayOf,
    int days,
    Split split)
    implements RowOdds {
  /** One pass over the split's training rows. The result is as [boundary][day]. */
  LeftOutSums[][] measure(Passes passes) {
    double[] sums = passes.sum(this);
    LeftOutSums[][] result = new LeftOutSums[model().boundaries()][days];
    for (int k = 0; k < result.length; k++) {
      for (int day = 0; day < days; day++) {
        result[k][day] = LeftOutSums.at(sums, place(k, day));
      }
    }
    return result;
  }

  private int place(int boundary, int day) {
    return LeftOutSums.FIELDS * (day * model().boundaries() + boundary);
  }

  @Override
  public Coefficients model() {
    return mode.coefficients();
  }

  @Override
  public int size() {
    return place(0, days);
  }

  @Override
  public RowAdder rowAdder() {
    int boundaries = model().boundaries();
    PredictiveModel.Averager averager = mode.averager();
    int[] slotOf = IntStream.rangeClosed(1, model().width()).toArray();
    int[] slots = new int[model().width() + 1];
    double[] values = new double[slots.length];
    double[] residuals = new double[boundaries];
    double[] fitted = new double[boundaries];
    return (block, stage, row, logOdds, sums) -> {
      double weight = block.weight(row) - split.heldOut(block, stage, row);
      if (weight <= 0) {
        return;
      }
      for (int k = 0; k < boundaries; k++) {
        fitted[k] = Reach.sigmoid(logOdds[k]);
        residuals[k] =
            !block.counted().has(k)
                ? 0
                : (eventWeights[stage] > 0 ? eventWeights[stage] : weight)
                    * loss.factor(k, stage)
                    * ((stage > k ? 1 : 0) - Reach.sigmoid(logOdds[k] + loss.offset(k)));
      }
      int day = 0;
      for (int i = 1, count = block.rows().gather(row, slotOf, slots.length, slots, values);
          i < count;
          i++) {
        int column = slots[i] - 1;
        if (dayOf[column] >= 0) {
          day = dayOf[column];
        } else if (values[i] != 0) {
          // A dense row's zeros are passed over, so that it counts as its sparse twin does.
          double centred = values[i] - means[column];
          takeOut(centred * centred, 2 * boundaries * column, residuals, logOdds);
        }
      }
      averager.average(block, row, logOdds);
      for (int k = block.counted().from(); k < block.counted().end(boundaries); k++) {
        LeftOutSums.add(
            sums, place(k, day), weight, Reach.sigmoid(logOdds[k]), stage > k, fitted[k]);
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
