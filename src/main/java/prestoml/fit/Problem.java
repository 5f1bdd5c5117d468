package prestoml.fit;

import java.util.stream.DoubleStream;
import prestoml.blocks.BlockStore;
import prestoml.blocks.Census;
import prestoml.blocks.ColumnStats;
import prestoml.blocks.Split;
import prestoml.loss.Coefficients;
import prestoml.loss.GramShape;
import prestoml.loss.Loss;
import prestoml.solver.Objective;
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

  /** A loss over the blocks' rows. */
  public Objective objective(Loss loss) {
    return new Objective.OfRows(loss, passes);
  }

  /** The rates at which a Hessian takes every row. */
  public double[] unsampled() {
    return DoubleStream.generate(() -> 1).limit(census().stages()).toArray();
  }

  /** One pass: a Hessian from every row of the split. */
  public double[] hessian(Objective objective, Coefficients model, Split split, GramShape shape) {
    double[][] result = new double[1][];
    objective.hessian(model, split, shape, unsampled(), sums -> result[0] = sums);
    passes.run();
    return result[0];
  }

  public Solver solver(Loss loss, PenaltySettings penalty, Settings settings) {
    return new Solver(
        passes,
        stats,
        objective(loss),
        settings.link(),
        penalty,
        settings.curvature(),
        settings.maxIter());
  }
}
