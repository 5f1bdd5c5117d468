package prestoml.blocks;

import java.io.Serializable;
import java.util.stream.IntStream;

/**
 * How prepared blocks number and shift the user's features. When all rows are sparse, features that
 * never occur get no column, and the commonest come first so that they share cache lines.
 *
 * @param columnOf each feature's column, or -1
 * @param shift what is subtracted from each column: its mean, where that dwarfs its spread
 * @param shifted whether any shift is nonzero
 */
public record Columns(int[] columnOf, double[] shift, boolean shifted) implements Serializable {

  /** Whether preparing leaves the blocks' rows as they are. */
  public boolean changesNothing() {
    return !shifted && IntStream.range(0, columnOf.length).allMatch(j -> columnOf[j] == j);
  }
}
