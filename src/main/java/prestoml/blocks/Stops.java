package prestoml.blocks;

/**
 * Where the events of some rows stopped: one entry for each row and stage that has weight, in order
 * of stage.
 *
 * @param stageStarts as in {@link Block}
 * @param rows each entry's row
 */
public record Stops(int[] stageStarts, int[] rows, double[] weights) {
  /** One more than the deepest stage. */
  public int stages() {
    return stageStarts.length - 1;
  }
}
