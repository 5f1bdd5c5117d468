package prestoml.loss;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import prestoml.blocks.Block;
import prestoml.blocks.Split;
import prestoml.blocks.Workspace;

/**
 * The {@link ReachLoss} of a block's rows, and its derivatives in their linear predictors at every
 * boundary.
 */
final class ReachKernel {
  private final ReachLoss loss;

  private final Function<Block, double[][]> predictors;
  private final Split split;
  private final ChainRule rule;

  /** Training weights, indexed by the row's place in its block. */
  private double[] weights = new double[0];

  /** Weighted first or second derivatives, as [boundary][row]. */
  double[][] values;

  /** The training weight of the rows last loaded, before the loss's factors. */
  double weight;

  /** The kernels of a task multiply each block once, if their models hold the very same arrays. */
  ReachKernel(ReachLoss loss, Coefficients model, Split split, Workspace shared) {
    this.loss = loss;
    this.split = split;
    double[] tilted =
        IntStream.range(0, model.boundaries())
            .mapToDouble(k -> model.intercepts()[k] + loss.offset(k))
            .toArray();
    Object key = List.of(model, Arrays.stream(tilted).boxed().toList());
    predictors = shared.get(key, () -> new Margins(model.with(tilted))::of);
    rule = new ChainRule(model.link());
    values = new double[tilted.length][0];
  }

  /** Leaves first derivatives in {@link #values}, and returns the weighted loss. */
  double slopes(Block block) {
    load(block);
    double total = 0;
    for (int k = block.counted().from(); k < block.counted().end(values.length); k++) {
      double[] line = values[k];
      rule.forward(line, 0, block.size());
      for (int stage = 0; stage < block.stages(); stage++) {
        int from = block.from(stage);
        int to = block.to(stage);
        double factor = loss.factor(k, stage);
        total += factor * Softplus.slopes(line, weights, from, to, stage > k ? -1 : 1);
        for (int row = from; factor != 1 && row < to; row++) {
          line[row] *= factor;
        }
      }
      rule.back(line, 0, block.size());
    }
    return total;
  }

  /** Leaves second derivatives in {@link #values}. */
  void curvatures(Block block) {
    load(block);
    for (int k = block.counted().from(); k < block.counted().end(values.length); k++) {
      double[] line = values[k];
      rule.forward(line, 0, block.size());
      for (int stage = 0; stage < block.stages(); stage++) {
        double factor = loss.factor(k, stage);
        int from = block.from(stage);
        int to = block.to(stage);
        for (int row = from; row < to; row++) {
          line[row] = factor * weights[row] * StageKernel.variance(line[row]);
        }
        rule.backTwice(line, weights, factor, stage > k ? -1 : 1, from, to);
      }
    }
  }

  private void load(Block block) {
    if (weights.length < block.size()) {
      weights = new double[block.size()];
      values = new double[values.length][block.size()];
    }
    weigh(block);
    double[][] shared = predictors.apply(block);
    for (int k = 0; k < values.length; k++) {
      if (block.counted().has(k)) {
        System.arraycopy(shared[k], 0, values[k], 0, block.size());
      } else {
        Arrays.fill(values[k], 0, block.size(), 0);
      }
    }
  }

  private void weigh(Block block) {
    double total = 0;
    for (int stage = 0; stage < block.stages(); stage++) {
      for (int row = block.from(stage); row < block.to(stage); row++) {
        weights[row] = split.trained(block, stage, row);
        total += weights[row];
      }
    }
    weight = total;
  }
}
