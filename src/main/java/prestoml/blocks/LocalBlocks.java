package prestoml.blocks;

import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;

/** Blocks in this JVM's memory, for data so small that a job's latency would outweigh a pass. */
public final class LocalBlocks implements BlockStore {
  private final Census census;
  private List<Block> blocks;

  public LocalBlocks(List<Block> blocks) {
    this.blocks = blocks;
    this.census = Census.of(blocks.iterator());
  }

  @Override
  public Census census() {
    return census;
  }

  @Override
  public List<double[]> sum(List<? extends BlockAggregator> aggregators) {
    return BlockAggregator.run(aggregators, blocks.iterator());
  }

  @Override
  public void prepare(Columns columns, Optional<FoldAssigner> assigner) {
    UnaryOperator<Block> hand = assigner.map(this::deal).orElse(UnaryOperator.identity());
    blocks = blocks.stream().map(block -> hand.apply(block).recode(columns)).toList();
  }

  private UnaryOperator<Block> deal(FoldAssigner assigner) {
    return assigner.hand(assigner.answer(assigner.ask(blocks.iterator(), 0, 1)));
  }
}
