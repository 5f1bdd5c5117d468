package prestoml.blocks;

import java.util.List;
import java.util.Optional;

/** All the blocks of a training set, wherever they live. */
public interface BlockStore {
  Census census();

  /** One pass: the result of each reduction over all blocks. */
  List<double[]> sum(List<? extends Reduction> reductions);

  /** The result of one reduction. */
  default double[] sum(Reduction reduction) {
    return sum(List.of(reduction)).get(0);
  }

  /**
   * Moves the blocks, once, to the numbering of {@code columns}, dealing folds if there is a
   * dealer.
   */
  void prepare(Columns columns, Optional<Dealer> dealer);
}
