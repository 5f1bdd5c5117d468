package prestoml.blocks;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/** Blocks in this JVM's memory, for data so small that a job's latency would outweigh a pass. */
public final class LocalBlocks implements BlockStore {
  private final Census census;
  private List<Block> blocks;

  public LocalBlocks(List<Block> blocks) {
    this.blocks = blocks;
    this.census = Census.of(blocks.iterator());
  }

  /** Packs rows that are already in memory. */
  public static LocalBlocks of(List<Observation> rows) {
    List<Block> blocks = new ArrayList<>();
    new BlockBuilder(rows.iterator(), BlockBuilder.AUTO_SIZE, true).forEachRemaining(blocks::add);
    return new LocalBlocks(blocks);
  }

  @Override
  public Census census() {
    return census;
  }

  @Override
  public List<double[]> sum(List<? extends Reduction> reductions) {
    return Reduction.run(reductions, blocks.iterator());
  }

  @Override
  public void prepare(Columns columns, Optional<Dealer> dealer) {
    Function<Block, byte[]> folds = dealer.map(this::deal).orElse(Block::folds);
    blocks = blocks.stream().map(block -> block.recode(columns, folds.apply(block))).toList();
  }

  private Function<Block, byte[]> deal(Dealer dealer) {
    return dealer.hand(dealer.answer(dealer.ask(blocks.iterator(), 0, 1)));
  }
}
