package prestoml.fit.bayes;

import java.util.List;
import java.util.Optional;
import prestoml.blocks.BlockStore;
import prestoml.blocks.ColumnStats;
import prestoml.feature.PriorGroups;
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

  /**
   * As in {@link prestoml.solver.Prior}. A refresh has none, since its earlier rows are only a
   * summary.
   */
  boolean[] exhaustiveGroups() {
    List<PriorGroups.Group> groups = settings.priors().groups();
    double[] shares = new double[groups.size()];
    for (int column = 0; column < rows.stats().width(); column++) {
      shares[settings.priors().groupOf()[rows.stats().feature()[column]]] +=
          rows.stats().mean()[column];
    }
    boolean[] exhaustive = new boolean[shares.length];
    for (int g = 0; g < shares.length; g++) {
      PriorGroups.Kind kind = groups.get(g).kind();
      exhaustive[g] =
          previous.isEmpty()
              && (kind == PriorGroups.Kind.CATEGORY || kind == PriorGroups.Kind.DAY)
              && Math.abs(shares[g] - 1) < 1e-9;
    }
    return exhaustive;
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
