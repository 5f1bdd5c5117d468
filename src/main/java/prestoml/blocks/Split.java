package prestoml.blocks;

import java.io.Serializable;
import java.util.SplittableRandom;
import prestoml.util.Hashing;

/**
 * The rows that one fit trains on: all but those of one fold.
 *
 * @param fold the held-out fold, or -1 for none
 * @param eventWeights for each stage, the weight of one event, or 0 where a row is held out whole
 * @param neverHeldOut the stages that every fit trains on in full
 * @param undealt whether each event of a row without a fold draws its own
 */
public record Split(
    int fold, int numFolds, double[] eventWeights, boolean[] neverHeldOut, boolean undealt)
    implements Serializable {
  /** Up to so many events of one row are drawn one by one. */
  private static final int FEW_EVENTS = 64;

  /** Training on every row. */
  public static final Split ALL = new Split(-1, 0, new double[0], new boolean[0]);

  public Split(int fold, int numFolds, double[] eventWeights, boolean[] neverHeldOut) {
    this(fold, numFolds, eventWeights, neverHeldOut, false);
  }

  /**
   * Holds out about one event in so many, with no dealing. A row that has a fold, from 0 up, stays
   * whole.
   */
  public static Split atRandom(int oneIn, double[] eventWeights) {
    return new Split(0, oneIn, eventWeights, new boolean[eventWeights.length], true);
  }

  /** The part of a row's weight that is held out. A count's events go round the folds in turn. */
  public double heldOut(Block block, int stage, int row) {
    if (fold < 0 || neverHeldOut[stage]) {
      return 0;
    }
    double weight = block.weight(row);
    double unit = eventWeights[stage];
    if (undealt) {
      return block.folds() != null && block.folds()[row] >= 0
          ? (block.folds()[row] == fold ? weight : 0)
          : drawn(
              Hashing.mix(block.fingerprint()) + row,
              weight,
              unit == 0 ? 1 : Math.max(1, Math.rint(weight / unit)));
    }
    int turn = fold - block.folds()[row];
    if (unit == 0 || unit == weight) {
      return turn == 0 ? weight : 0;
    }
    return unit * Math.ceil((weight / unit - Math.floorMod(turn, numFolds)) / numFolds);
  }

  /** The rest of the row's weight. */
  public double trained(Block block, int stage, int row) {
    return block.weight(row) - heldOut(block, stage, row);
  }

  private double drawn(long seed, double weight, double events) {
    if (events > FEW_EVENTS) {
      double mean = events / numFolds;
      double noise =
          new SplittableRandom(Hashing.mix(seed)).nextGaussian()
              * Math.sqrt(mean * (1 - 1.0 / numFolds));
      return weight * Math.max(0, Math.min(events, Math.rint(mean + noise))) / events;
    }
    int drawn = 0;
    long state = seed;
    for (int event = 0; event < events; event++) {
      state = Hashing.mix(state + 1);
      drawn += (state >>> 1) % numFolds == 0 ? 1 : 0;
    }
    return drawn == events ? weight : weight * drawn / events;
  }
}
