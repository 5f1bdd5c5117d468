package prestoml.loss;

import java.util.function.BiConsumer;
import prestoml.blocks.Block;
import prestoml.blocks.BlockAggregator;
import prestoml.blocks.Rows;
import prestoml.blocks.Split;
import prestoml.blocks.Workspace;
import prestoml.util.Matrices;

/**
 * The weighted loss and its gradient at one model. The result holds the loss, the training weight,
 * and then for each boundary the derivative in its intercept followed by those in its coefficients.
 */
public record Gradient(Coefficients model, Split split) implements BlockAggregator.Additive {
  public static final int LOSS = 0;
  public static final int WEIGHT = 1;

  /** Where a boundary's part of the result starts. */
  public static int start(int boundary, int width) {
    return 2 + boundary * (width + 1);
  }

  @Override
  public int size() {
    return start(model.boundaries(), model.width());
  }

  @Override
  public BiConsumer<Block, double[]> adder(Workspace shared) {
    StageKernel kernel = new StageKernel(model, split);
    return (block, sums) -> {
      for (int stage = 0; stage < block.stages(); stage++) {
        int from = block.from(stage);
        int to = block.to(stage);
        if (from < to) {
          sums[LOSS] += kernel.slopes(block, stage, from, to);
          sums[WEIGHT] += kernel.weight;
          if (stage > 0) {
            addSlopes(block.rows(), from, to, kernel.upper, sums, start(stage - 1, model.width()));
          }
          if (stage < model.boundaries()) {
            addSlopes(block.rows(), from, to, kernel.lower, sums, start(stage, model.width()));
          }
        }
      }
    };
  }

  private static void addSlopes(
      Rows rows, int from, int to, double[] slopes, double[] sums, int offset) {
    sums[offset] += Matrices.sum(slopes, from, to);
    rows.addScaled(from, to, slopes, sums, offset + 1);
  }
}
