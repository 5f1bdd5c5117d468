package prestoml.loss;

import java.util.Arrays;
import java.util.function.BiConsumer;
import java.util.function.Function;
import prestoml.blocks.Block;
import prestoml.blocks.BlockAggregator;
import prestoml.blocks.Split;
import prestoml.blocks.Workspace;
import prestoml.util.Matrices;

/**
 * The sum, over the boundaries, of the logistic loss of "reached it". It is finite everywhere and
 * gains nothing from crossing. {@link ReachKernel} is its kernel.
 *
 * @param reached for each boundary, the factor on the weights of the rows that reached it
 * @param stopped the same for the rows that did not. Unequal factors tilt the odds, which {@link
 *     #offset} makes up for.
 */
public record ReachLoss(double[] reached, double[] stopped) implements Loss {
  /** With the weights as they are. */
  public static ReachLoss plain(int boundaries) {
    double[] ones = new double[boundaries];
    Arrays.fill(ones, 1);
    return new ReachLoss(ones, ones);
  }

  /** The factor on the weight of a row at {@code stage}. */
  public double factor(int boundary, int stage) {
    return stage > boundary ? reached[boundary] : stopped[boundary];
  }

  @Override
  public String paramValue() {
    return "reach";
  }

  @Override
  public boolean hasGaps() {
    return false;
  }

  /**
   * What the loss adds to a boundary's log-odds while fitting, so that the model has that much
   * less.
   */
  public double offset(int boundary) {
    return Math.log(reached[boundary] / stopped[boundary]);
  }

  @Override
  public BlockAggregator gradient(Coefficients model, Split split) {
    return new Slopes(this, model, split);
  }

  @Override
  public BlockAggregator hessian(Coefficients model, Split split, GramShape shape, double[] rates) {
    return new Curvatures(this, model, split, shape, rates);
  }

  /**
   * From a block to its rows' weighted second derivatives, as [boundary][row], in arrays that are
   * reused. For use by one thread.
   */
  public Function<Block, double[][]> curvatures(Coefficients model, Workspace shared) {
    ReachKernel kernel = new ReachKernel(this, model, Split.ALL, shared);
    return block -> {
      kernel.curvatures(block);
      return kernel.values;
    };
  }

  /** The result of {@link #gradient}. */
  private record Slopes(ReachLoss loss, Coefficients model, Split split)
      implements BlockAggregator.Additive {
    @Override
    public int size() {
      return Gradient.start(model.boundaries(), model.width());
    }

    @Override
    public BiConsumer<Block, double[]> adder(Workspace shared) {
      ReachKernel kernel = new ReachKernel(loss, model, split, shared);
      return (block, sums) -> {
        sums[Gradient.LOSS] += kernel.slopes(block);
        sums[Gradient.WEIGHT] += kernel.weight;
        for (int k = 0; k < model.boundaries(); k++) {
          sums[Gradient.start(k, model.width())] += Matrices.sum(kernel.values[k], 0, block.size());
        }
        int first = Gradient.start(0, model.width()) + 1;
        block.rows().addScaledEach(block.size(), kernel.values, sums, first, model.width() + 1);
      };
    }
  }

  /** The result of {@link #hessian}. */
  private record Curvatures(
      ReachLoss loss, Coefficients model, Split split, GramShape shape, double[] rates)
      implements BlockAggregator {
    @Override
    public int size() {
      return shape.size();
    }

    @Override
    public Accumulator start(Workspace shared) {
      ReachKernel kernel = new ReachKernel(loss, model, split, shared);
      Grams grams = new Grams(shape);
      // A row curves alike whichever stage it reached, so the rare stages need no larger share.
      double rate = Arrays.stream(rates).min().orElseThrow();
      return Accumulator.of(
          block -> {
            kernel.curvatures(block);
            grams.addEach(block.rows(), block.size(), kernel.values, rate);
          },
          grams::result);
    }
  }
}
