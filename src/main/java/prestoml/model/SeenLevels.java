package prestoml.model;

import java.io.Serializable;
import java.util.Collection;
import java.util.HashSet;
import java.util.Set;
import java.util.function.Predicate;
import prestoml.parse.LevelSource;

/** The levels of one column that a model has seen. */
public record SeenLevels(LevelSource source, Names names) implements Serializable {
  /** A test that executors can make. */
  public interface Names extends Predicate<String>, Serializable {}

  public static SeenLevels of(LevelSource source, Collection<String> levels) {
    Set<String> names = new HashSet<>(levels);
    return new SeenLevels(source, names::contains);
  }
}
