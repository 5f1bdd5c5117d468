package prestoml.blocks;

import java.io.Serializable;

/**
 * The rows that one fit trains on: all but those of one fold.
 *
 * @param fold the held-out fold, or -1 for none
 * @param eventWeights for each stage, the weight of one event, or 0 where a row is held out whole
 * @param neverHeldOut the stages that every fit trains on in full
 */
public record Split(int fold, int numFolds, double[] eventWeights, boolean[] neverHeldOut)
    implements Serializable {
  /** Training on every row. */
  public static final Split ALL = new Split(-1, 0, new double[0], new boolean[0]);

  /** The part of a row's weight that is held out. A count's events go round the folds in turn. */
  public double heldOut(Block block, int stage, int row) {
    if (fold < 0 || neverHeldOut[stage]) {
      return 0;
    }
    double weight = block.weight(row);
    double unit = eventWeights[stage];
    int turn = fold - block.folds()[row];
    if (unit == 0 || unit == weight) {
      return turn == 0 ? weight : 0;
    }
    return unit * Math.ceil((weight / unit - Math.floorMod(turn, numFolds)) / numFolds);
  }
}
