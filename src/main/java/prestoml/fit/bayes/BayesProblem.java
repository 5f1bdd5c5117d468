package prestoml.fit.bayes;

import java.util.Optional;
import prestoml.blocks.BlockStore;
import prestoml.blocks.ColumnStats;
import prestoml.fit.LossChoice;
import prestoml.fit.Problem;
import prestoml.loss.Loss;
import prestoml.loss.ReachLoss;
import prestoml.loss.StageLoss;
import prestoml.solver.Objective;
import prestoml.solver.Passes;
import prestoml.util.Progress;

/**
 * All that the default fit starts from: prepared blocks, the settings, and in a refresh the earlier
 * rows' loss.
 */
public record BayesProblem(
    Problem rows, EmpiricalBayesSettings settings, Optional<PreviousLoss> previous) {

  /** Measures and prepares the blocks. Only in a refresh may some stage have no rows. */
  public static BayesProblem prepare(
      BlockStore blocks,
      EmpiricalBayesSettings settings,
      Optional<PreviousLoss> previous,
      Progress progress) {
    ColumnStats stats =
        previous.isEmpty() ? ColumnStats.measure(blocks) : previous.get().measure(blocks);
    blocks.prepare(stats.columns(), Optional.empty());
    return new BayesProblem(
        new Problem(blocks, stats, new Passes(blocks), progress), settings, previous);
  }

  EffectiveSampleSize sampleSize() {
    return new EffectiveSampleSize(rows.census(), settings.weights().units());
  }

  /** The reach loss, with the weights scaled to the events that they stand for. */
  ReachLoss reachLoss() {
    return previous.isEmpty()
        ? sampleSize().reachLoss()
        : sampleSize().reachLoss(previous.get().laplace().offsets());
  }

  Loss loss() {
    return settings.loss() == LossChoice.STAGE ? new StageLoss() : reachLoss();
  }

  Objective objective() {
    Objective own = rows.objective(loss());
    return previous.isEmpty() ? own : previous.get().plus(own, rows.stats());
  }

  /** As {@link LaplaceSummary#fading}, over the earlier rows and the new. */
  double fading() {
    return previous
        .map(earlier -> earlier.overstated(earlier.laplace().fading(), 1, rows.census()))
        .orElse(1.0);
  }
}
