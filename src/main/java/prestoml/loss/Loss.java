package prestoml.loss;

import java.io.Serializable;
import prestoml.blocks.BlockAggregator;
import prestoml.blocks.Split;

/**
 * What a fit minimises beside its penalty. Every loss lays its sums out as {@link Gradient} and
 * {@link GramShape} say.
 */
public sealed interface Loss extends Serializable permits StageLoss, ReachLoss {
  /** The value of the {@code loss} Param. */
  String paramValue();

  BlockAggregator gradient(Coefficients model, Split split);

  /**
   * {@code rates} has, for each stage, the share of rows that the off-diagonal products use. A loss
   * under which all stages curve alike takes the least of them for all.
   */
  BlockAggregator hessian(Coefficients model, Split split, GramShape shape, double[] rates);

  /** Whether the Hessian has terms between boundaries. */
  boolean hasGaps();
}
