package prestoml.fit.bayes;

import java.util.stream.IntStream;
import prestoml.blocks.Block;
import prestoml.loss.Coefficients;

/**
 * One row after another's features that a model uses, each with its term. For use by one thread.
 */
final class TermFeatures {
  private final double[][] coefficients;
  private final int[] termOf;

  /**
   * A column's slot is one more than its number, or 0 if it is left out, as all past the last are.
   */
  private final int[] slotOf;

  private final int[] slots;
  private final double[] values;
  private int count;

  /** {@code termOf} has each column's term, or -1 for none. */
  TermFeatures(Coefficients model, int[] termOf) {
    this.termOf = termOf;
    coefficients = model.expand();
    int used = coefficients[0].length - 1;
    slotOf =
        IntStream.rangeClosed(0, used)
            .map(column -> column < used && termOf[column] >= 0 ? column + 1 : 0)
            .toArray();
    slots = new int[slotOf.length + 1];
    values = new double[slots.length];
  }

  void load(Block block, int row) {
    count = block.rows().gather(row, slotOf, slotOf.length, slots, values);
  }

  /** Adds each term's part in the change of the row's log-odds before a boundary, at [1 + term]. */
  void addChanges(int boundary, double[] parts) {
    for (int i = 1; i < count; i++) {
      int column = slots[i] - 1;
      parts[1 + termOf[column]] +=
          (coefficients[boundary][column] - coefficients[boundary - 1][column]) * values[i];
    }
  }
}
