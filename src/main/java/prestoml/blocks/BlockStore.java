package prestoml.blocks;

import java.util.List;
import java.util.Optional;

/** All the blocks of a training set, wherever they live. */
public interface BlockStore {
  Census census();

  /** One pass: the result of each aggregator over all blocks. */
  List<double[]> sum(List<? extends BlockAggregator> aggregators);

  /** The result of one aggregator. */
  default double[] sum(BlockAggregator aggregator) {
    return sum(List.of(aggregator)).get(0);
  }

  /**
   * Moves the blocks, once, to the numbering of {@code columns}, dealing folds if there is an
   * assigner.
   */
  void prepare(Columns columns, Optional<FoldAssigner> assigner);
}
