package prestoml.feature;

import java.io.Serializable;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import prestoml.parse.Variable;

/**
 * The levels that have a feature each. They count against the limit on levels, and come and go in a
 * refresh.
 */
public final class Vocabulary implements Serializable {
  /** What the pooled levels are called. */
  public static final String POOLED = "(other)";

  private final Variable.Nominal source;
  private final List<String> levels;
  private final boolean pooled;

  // Rebuilt after shipping, so that the names travel once.
  private transient volatile Positions positions;

  Vocabulary(Variable.Nominal source, List<String> levels, boolean pooled) {
    this.source = Objects.requireNonNull(source);
    this.levels = List.copyOf(levels);
    this.pooled = pooled;
  }

  public Variable.Nominal source() {
    return source;
  }

  public List<String> levels() {
    return levels;
  }

  /** Whether one more feature stands for all other levels. */
  public boolean pooled() {
    return pooled;
  }

  /** That of the level with exactly this name, or -1. */
  int position(String level) {
    Positions built = positions;
    if (built == null) {
      built = new Positions(levels);
      positions = built;
    }
    return built.of(level);
  }

  /** Each level's coefficient, unless that is zero. */
  Map<String, Double> values(double[] coefficients) {
    Map<String, Double> values = new LinkedHashMap<>();
    IntStream.range(0, levels.size())
        .filter(i -> coefficients[i] != 0)
        .forEach(i -> values.put(levels.get(i), coefficients[i]));
    return values;
  }
}
