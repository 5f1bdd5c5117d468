package prestoml.fit.bayes;

import java.util.function.BiConsumer;
import prestoml.blocks.Block;
import prestoml.blocks.BlockAggregator;
import prestoml.blocks.Split;
import prestoml.blocks.Workspace;
import prestoml.loss.Coefficients;
import prestoml.loss.Margins;
import prestoml.loss.ReachLoss;
import prestoml.model.ChainPosterior;
import prestoml.model.Reach;
import prestoml.solver.Passes;

/**
 * What the model would predict for each training event if that were new to it: with its {@link
 * OwnParts} taken out.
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
    implements BlockAggregator.Additive {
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

  private Coefficients model() {
    return mode.coefficients();
  }

  @Override
  public int size() {
    return place(0, days);
  }

  @Override
  public BiConsumer<Block, double[]> adder(Workspace shared) {
    Margins margins = new Margins(model());
    OwnParts parts = new OwnParts(chains, means, dayOf, model().boundaries());
    PredictiveModel.Averager averager = mode.averager();
    double[] own = new double[model().boundaries()];
    return (block, sums) -> {
      double[][] logOdds = margins.of(block);
      double[][] fitted = new double[own.length][block.size()];
      int[] day = parts.takeOut(block, residuals(block, logOdds, fitted), logOdds);
      for (int stage = 0; stage < block.stages(); stage++) {
        for (int row = block.from(stage); row < block.to(stage); row++) {
          double weight = split.trained(block, stage, row);
          if (weight > 0) {
            for (int k = 0; k < own.length; k++) {
              own[k] = logOdds[k][row];
            }
            averager.average(block, row, own);
            for (int k = block.counted().from(); k < block.counted().end(own.length); k++) {
              LeftOutSums.add(
                  sums,
                  place(k, day[row]),
                  weight,
                  Reach.sigmoid(own[k]),
                  stage > k,
                  fitted[k][row]);
            }
          }
        }
      }
    };
  }

  /** Of one event of each row, as [boundary][row]. It also notes the {@code fitted} chances. */
  private double[][] residuals(Block block, double[][] logOdds, double[][] fitted) {
    double[][] residuals = new double[fitted.length][block.size()];
    for (int k = block.counted().from(); k < block.counted().end(fitted.length); k++) {
      double offset = loss.offset(k);
      for (int stage = 0; stage < block.stages(); stage++) {
        for (int row = block.from(stage); row < block.to(stage); row++) {
          fitted[k][row] = Reach.sigmoid(logOdds[k][row]);
          double tilted = offset == 0 ? fitted[k][row] : Reach.sigmoid(logOdds[k][row] + offset);
          double event =
              eventWeights[stage] > 0 ? eventWeights[stage] : split.trained(block, stage, row);
          residuals[k][row] = event * loss.factor(k, stage) * ((stage > k ? 1 : 0) - tilted);
        }
      }
    }
    return residuals;
  }
}
