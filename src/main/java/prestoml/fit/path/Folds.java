package prestoml.fit.path;

import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import prestoml.blocks.Block;
import prestoml.blocks.BlockAggregator;
import prestoml.blocks.BlockStore;
import prestoml.blocks.Census;
import prestoml.blocks.Split;
import prestoml.blocks.Workspace;
import prestoml.util.BadInputException;
import prestoml.util.Text;

/** The splits of a cross-validation, and what they leave possible. */
record Folds(List<Split> splits, int scoredStages, boolean scoresLastStage) {

  /** Weighs each stage in each fold. A stage that lies within one fold is never held out. */
  static Folds of(BlockStore blocks, int numFolds, boolean given, List<String> warnings) {
    Census census = blocks.census();
    int stages = census.stages();
    double[] eventWeights = given ? new double[stages] : census.eventWeights();
    double[] weights =
        blocks.sum(new Weights(splits(numFolds, eventWeights, new boolean[stages]), stages));
    boolean[] neverHeldOut = new boolean[stages];
    int scored = 0;
    for (int stage = 0; stage < stages; stage++) {
      long foldsWithStage =
          Arrays.stream(weights, stage * numFolds, (stage + 1) * numFolds)
              .filter(weight -> weight > 0)
              .count();
      neverHeldOut[stage] = foldsWithStage < 2;
      scored += neverHeldOut[stage] ? 0 : 1;
      if (foldsWithStage < numFolds) {
        warnings.add(
            Text.format(
                "Stage %s occurs in only %s of %s folds%s, so its probabilities and the choice of regParam are uncertain.",
                stage,
                foldsWithStage,
                numFolds,
                neverHeldOut[stage] ? " and is never held out" : ""));
      }
    }
    for (int fold = 0; given && fold < numFolds; fold++) {
      int wanted = fold;
      if (IntStream.range(0, stages).allMatch(stage -> weights[stage * numFolds + wanted] == 0)) {
        throw new BadInputException(
            "No row has fold %s of the %s that numFolds asks for. Lower numFolds, or check foldCol or groupCol.",
            fold, numFolds);
      }
    }
    return new Folds(
        splits(numFolds, eventWeights, neverHeldOut), scored, !neverHeldOut[stages - 1]);
  }

  private static List<Split> splits(int numFolds, double[] eventWeights, boolean[] neverHeldOut) {
    return IntStream.range(0, numFolds)
        .mapToObj(fold -> new Split(fold, numFolds, eventWeights, neverHeldOut))
        .toList();
  }

  /** The held-out weight at [stage * folds + fold]. */
  private record Weights(List<Split> splits, int stages) implements BlockAggregator.Additive {
    @Override
    public int size() {
      return stages * splits.size();
    }

    @Override
    public BiConsumer<Block, double[]> adder(Workspace shared) {
      return (block, sums) -> {
        for (int stage = 0; stage < block.stages(); stage++) {
          for (Split split : splits) {
            for (int row = block.from(stage); row < block.to(stage); row++) {
              sums[stage * splits.size() + split.fold()] += split.heldOut(block, stage, row);
            }
          }
        }
      };
    }
  }
}
