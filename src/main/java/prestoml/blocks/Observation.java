package prestoml.blocks;

/**
 * One checked training row.
 *
 * @param fold the fold that the user gave, or -1
 * @param indices null for a dense row
 */
public record Observation(
    int stage, double weight, int fold, int size, int[] indices, double[] values, double offset) {
  /** A row without an offset. */
  public Observation(int stage, double weight, int fold, int size, int[] indices, double[] values) {
    this(stage, weight, fold, size, indices, values, 0);
  }
}
