package prestoml.model;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import prestoml.feature.Curve;
import prestoml.parse.Cells;
import prestoml.util.Checks;
import prestoml.util.Hashing;
import prestoml.util.Least;

/**
 * The few bins in which a variable's values are counted.
 *
 * @param edges for an amount, the rising values at which a new bin begins; else null
 * @param levels for a category, those with a bin of their own; else null. All others share a few
 *     more by their hashes
 */
public record Bins(double[] edges, List<String> levels) implements Serializable {
  /** For a variable of which only the gaps are counted. */
  public static final Bins ONE = new Bins(new double[0], null);

  private static final double[] RANKS = {0.02, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.98};
  private static final int NAMED = 12;
  private static final int HASHED = 8;

  public Bins {
    Checks.require((edges == null) != (levels == null), "a column's bins are incomplete");
  }

  /**
   * At the tenths and in both tails. An edge lies between two values, where no rounding takes one
   * across.
   */
  public static Bins of(Curve curve) {
    double[] knots = curve.knots();
    IntStream gaps =
        knots.length <= RANKS.length + 1
            ? IntStream.range(1, knots.length)
            : Arrays.stream(RANKS)
                .mapToInt(
                    rank ->
                        (int)
                            Arrays.stream(curve.ranks()).filter(own -> own < rank - 1e-9).count());
    return new Bins(
        gaps.filter(i -> i > 0 && i < knots.length)
            .distinct()
            .mapToDouble(i -> knots[i - 1] / 2 + knots[i] / 2)
            .toArray(),
        null);
  }

  /** For the weightiest of these levels. */
  public static Bins of(Map<String, Double> weights) {
    Comparator<Map.Entry<String, Double>> heaviest =
        Comparator.comparingDouble(level -> -level.getValue().floatValue());
    return new Bins(
        null,
        Least.of(
                weights.entrySet().stream().filter(level -> !level.getKey().equals(Cells.MISSING)),
                heaviest.thenComparing(Map.Entry::getKey),
                NAMED)
            .stream()
            .map(Map.Entry::getKey)
            .toList());
  }

  public int size() {
    return edges != null ? edges.length + 1 : levels.size() + HASHED;
  }

  public int of(double value) {
    int found = Arrays.binarySearch(edges, value);
    return found >= 0 ? found + 1 : -found - 1;
  }

  public int of(String level) {
    if (levels == null) {
      return 0;
    }
    int own = levels.indexOf(level);
    return own >= 0 ? own : levels.size() + Math.floorMod(Hashing.mix(level), HASHED);
  }
}
