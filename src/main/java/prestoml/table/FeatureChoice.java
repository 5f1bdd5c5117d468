package prestoml.table;

import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * What the user said about the features.
 *
 * @param features empty for every column that has no other role
 * @param reserved the columns with another role, and what it is
 * @param baselines whether every category leaves its commonest level without an indicator, as an
 *     unpenalised fit needs
 */
public record FeatureChoice(
    List<String> features,
    List<String> drop,
    List<String> categorical,
    Map<String, Role> reserved,
    boolean baselines) {
  /** Every column that the user named. */
  public List<String> named() {
    return Stream.of(reserved.keySet(), features, drop, categorical)
        .flatMap(Collection::stream)
        .distinct()
        .toList();
  }

  /** The table's columns that may become features, in the table's order. */
  public List<String> candidates(Table table) {
    return Arrays.stream(table.data().columns())
        .filter(
            name ->
                !reserved.containsKey(name)
                    && !drop.contains(name)
                    && (features.isEmpty() || insistsOn(name)))
        .toList();
  }

  boolean insistsOn(String column) {
    return features.contains(column) || categorical.contains(column);
  }
}
