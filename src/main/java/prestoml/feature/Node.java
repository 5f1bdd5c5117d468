package prestoml.feature;

import java.util.List;
import java.util.Map;
import prestoml.parse.LevelSource;
import prestoml.parse.NumberSource;
import prestoml.parse.TokenSource;
import prestoml.parse.Variable;
import prestoml.parse.VectorSource;

/**
 * A function of a row's values, in the few forms that an exporter must know. It has no features:
 * the coefficients have been multiplied in.
 */
public sealed interface Node {
  /** The constant plus every summand. */
  record Sum(double constant, List<Node> summands) implements Node {}

  record Product(Node left, Node right) implements Node {}

  /** The slope times the number. */
  record Linear(NumberSource input, double slope, double ifMissing) implements Node {}

  /** Straight between the points (x, y), whose x rise, and flat beyond them. */
  record PiecewiseLinear(Variable.Numeric input, double[] x, double[] y, double ifMissing)
      implements Node {}

  /** The value of the level of a {@link CategoryTerm} or a {@link Cross}. */
  record Lookup(Variable.Nominal input, Map<String, Double> values, double otherwise)
      implements Node {}

  /** The sum of the values of the cell's tokens, times {@link BagTerm#share} of their number. */
  record Bag(TokenSource input, Map<String, Double> values) implements Node {}

  /**
   * The value of the last step that starts at or before the level, as text; before them all, that
   * of the first.
   */
  record Steps(LevelSource input, List<String> starts, double[] values, double ifMissing)
      implements Node {}

  /**
   * The bucket at {@link prestoml.util.Hashing#murmur3} of the prefix and the level in UTF-8,
   * modulo their number and never negative.
   */
  record Hash(LevelSource input, String prefix, double[] buckets) implements Node {}

  /** The vector's dot product with the weights. */
  record Dot(VectorSource input, double[] weights) implements Node {}
}
