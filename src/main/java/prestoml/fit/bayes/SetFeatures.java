package prestoml.fit.bayes;

import java.util.stream.IntStream;
import prestoml.blocks.Block;
import prestoml.loss.Coefficients;

/** One row after another's features that a model uses, each with its set. For use by one thread. */
final class SetFeatures {
  private final double[][] coefficients;
  private final int[] setOf;

  /**
   * A column's slot is one more than its number, or 0 if it is left out, as all past the last are.
   */
  private final int[] slotOf;

  private final int[] slots;
  private final double[] values;
  private int count;

  /** {@code setOf} has each column's set, or -1 for none. */
  SetFeatures(Coefficients model, int[] setOf) {
    this.setOf = setOf;
    coefficients = model.expand();
    int used = coefficients[0].length - 1;
    slotOf =
        IntStream.rangeClosed(0, used)
            .map(column -> column < used && setOf[column] >= 0 ? column + 1 : 0)
            .toArray();
    slots = new int[slotOf.length + 1];
    values = new double[slots.length];
  }

  void load(Block block, int row) {
    count = block.rows().gather(row, slotOf, slotOf.length, slots, values);
  }

  /** Adds each set's part in the row's log-odds, at [set * boundaries + boundary]. */
  void addParts(double[] parts) {
    for (int i = 1; i < count; i++) {
      int column = slots[i] - 1;
      for (int k = 0; k < coefficients.length; k++) {
        parts[setOf[column] * coefficients.length + k] += coefficients[k][column] * values[i];
      }
    }
  }

  /** Adds each set's part in the change of the row's log-odds before a boundary, at [1 + set]. */
  void addChanges(int boundary, double[] parts) {
    for (int i = 1; i < count; i++) {
      int column = slots[i] - 1;
      parts[1 + setOf[column]] +=
          (coefficients[boundary][column] - coefficients[boundary - 1][column]) * values[i];
    }
  }
}
