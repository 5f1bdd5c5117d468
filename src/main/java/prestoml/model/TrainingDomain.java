package prestoml.model;

import java.util.Base64;
import java.util.Map;
import java.util.Objects;
import prestoml.parse.LevelSource;

/**
 * What the paper's model saw in training beyond its encoding, against which new rows are checked.
 * Part of the saved formats.
 *
 * @param ranges the lowest and the highest value of each column of numbers
 * @param hashed null if no column is
 */
public record TrainingDomain(Map<String, double[]> ranges, Filter hashed) {
  /** For a model that was saved without it. */
  public static final TrainingDomain NOTHING = new TrainingDomain(Map.of(), null);

  public TrainingDomain {
    Objects.requireNonNull(ranges);
  }

  /** A {@link LevelFilter} in base 64. */
  public record Filter(String bits) {
    public SeenLevels of(LevelSource source) {
      LevelFilter filter = new LevelFilter(Base64.getDecoder().decode(bits));
      return new SeenLevels(source, level -> filter.mightContain(source.column(), level));
    }
  }
}
