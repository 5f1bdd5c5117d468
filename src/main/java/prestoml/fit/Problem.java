package prestoml.fit;

import java.util.Arrays;
import prestoml.blocks.BlockStore;
import prestoml.blocks.Census;
import prestoml.blocks.ColumnStats;
import prestoml.blocks.Split;
import prestoml.loss.Coefficients;
import prestoml.loss.GramShape;
import prestoml.loss.Loss;
import prestoml.solver.Passes;
import prestoml.solver.PenaltySettings;
import prestoml.solver.Solver;
import prestoml.util.Progress;

/** Prepared blocks and what is known of them, which every way of fitting starts from. */
public record Problem(BlockStore blocks, ColumnStats stats, Passes passes, Progress progress) {
  /** Measures the blocks. They are yet to be prepared. */
  public static Problem of(BlockStore blocks, Progress progress) {
    return new Problem(blocks, ColumnStats.measure(blocks), new Passes(blocks), progress);
  }

  public Census census() {
    return blocks.census();
  }

  public int boundaries() {
    return census().stages() - 1;
  }

  /** One pass: a Hessian from every row of the split. */
  public double[] hessian(Loss loss, Coefficients model, Split split, GramShape shape) {
    double[] unsampled = new double[census().stages()];
    Arrays.fill(unsampled, 1);
    return passes.sum(loss.hessian(model, split, shape, unsampled));
  }

  public Solver solver(Loss loss, PenaltySettings penalty, Settings settings) {
    return new Solver(
        passes, stats, loss, settings.link(), penalty, settings.curvature(), settings.maxIter());
  }
}
