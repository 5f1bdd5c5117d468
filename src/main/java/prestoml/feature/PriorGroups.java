package prestoml.feature;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * The groups whose scales are learned.
 *
 * @param groupOf each feature's position in {@code groups}
 */
public record PriorGroups(int[] groupOf, List<Group> groups) {
  public record Group(String name, Kind kind) {}

  /** Groups of one kind are pulled toward a common scale. */
  public enum Kind {
    /**
     * A user's own features, whose units are measured. Every other kind is taken in the units it
     * comes in.
     */
    GIVEN,
    LINE,
    CURVE,
    LEVEL,
    PAIR
  }

  /** Features with equal names share a group; the groups are in order of appearance. */
  public static PriorGroups named(int features, IntFunction<String> nameOf) {
    Map<String, Integer> positions = new LinkedHashMap<>();
    int[] groupOf =
        IntStream.range(0, features)
            .map(j -> positions.computeIfAbsent(nameOf.apply(j), unused -> positions.size()))
            .toArray();
    return new PriorGroups(
        groupOf, positions.keySet().stream().map(name -> new Group(name, Kind.GIVEN)).toList());
  }
}
