package prestoml.feature;

import java.io.Serializable;
import java.util.List;
import java.util.function.IntFunction;
import prestoml.scoring.Scorer;
import prestoml.util.Features;

/**
 * Turns a row's raw cells into features, in fitting, {@code transform} and {@link Scorer} alike.
 * Thread-safe.
 */
public interface Encoder extends Serializable {
  /** The columns that are read. */
  List<String> columns();

  /** The number of features. */
  int size();

  /**
   * {@code cells} gives the cell of each of {@link #columns}. A bad one is an
   * IllegalArgumentException.
   */
  Features encode(IntFunction<Object> cells);
}
