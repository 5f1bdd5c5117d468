package prestoml.data;

import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.spark.sql.types.StructField;
import prestoml.parse.Cells;
import prestoml.spark.sql.Marks;
import prestoml.util.BadInputException;

/**
 * What the user said about the features.
 *
 * @param features empty for every column that has no other role
 * @param reserved the columns with another role, and what it is
 */
public record FeatureChoice(
    List<String> features,
    List<String> drop,
    List<String> categorical,
    Map<String, Role> reserved,
    Hints hints) {
  public FeatureChoice(
      List<String> features,
      List<String> drop,
      List<String> categorical,
      Map<String, Role> reserved) {
    this(features, drop, categorical, reserved, Hints.NONE);
  }

  public FeatureChoice withReserved(Map<String, Role> roles) {
    return new FeatureChoice(features, drop, categorical, roles, hints);
  }

  public FeatureChoice withHints(Hints others) {
    return new FeatureChoice(features, drop, categorical, reserved, others);
  }

  /** Refuses a column that is given two uses. */
  public FeatureChoice checked(Function<OptionName, String> spell) {
    if (!features.isEmpty() && !drop.isEmpty()) {
      throw new BadInputException(
          "Give %s or %s, not both.",
          spell.apply(OptionName.FEATURES), spell.apply(OptionName.DROP));
    }
    for (String name :
        Stream.of(features, categorical, hints.named()).flatMap(List::stream).toList()) {
      List<OptionName> kinds = kinds(name);
      if (kinds.size() > 1) {
        throw new BadInputException(
            "Column %s can be only one of a category, an amount, a date, tags and text.",
            Cells.quote(name));
      }
      if (hints.increasing().contains(name) && hints.decreasing().contains(name)) {
        throw new BadInputException(
            "Column %s is in both %s and %s.",
            Cells.quote(name),
            spell.apply(OptionName.INCREASING),
            spell.apply(OptionName.DECREASING));
      }
      if (reserved.containsKey(name)) {
        throw new BadInputException(
            "Column %s is the %s, so it cannot be a feature too.",
            Cells.quote(name), reserved.get(name).word());
      }
      if (drop.contains(name)) {

        throw new BadInputException(
            "Column %s is in both %s and %s.",
            Cells.quote(name), spell.apply(kinds.get(0)), spell.apply(OptionName.DROP));
      }
    }
    for (String name : hints.timeColumn().stream().toList()) {
      if (kinds(name).stream().anyMatch(kind -> kind != OptionName.DATES)) {
        throw new BadInputException(
            "Column %s is in %s, so it cannot be a category or an amount too.",
            Cells.quote(name), spell.apply(OptionName.TIME));
      }
    }
    return this;
  }

  /** What the user said that a column is. */
  public List<OptionName> kinds(String column) {
    Map<OptionName, Boolean> said =
        Map.of(
            OptionName.CATEGORICAL,
            isCategory(column),
            hints.sign(column) == 0
                ? OptionName.NUMERIC
                : hints.sign(column) > 0 ? OptionName.INCREASING : OptionName.DECREASING,
            hints.isAmount(column),
            OptionName.DATES,
            hints.dates().contains(column),
            OptionName.TAGS,
            hints.tags().contains(column),
            OptionName.TEXT,
            hints.text().contains(column));
    return said.keySet().stream().filter(said::get).toList();
  }

  /** Every column that the user named. */
  public List<String> named() {
    return Stream.of(
            reserved.keySet(),
            features,
            drop,
            categorical,
            hints.named(),
            hints.timeColumn().stream().toList())
        .flatMap(Collection::stream)
        .distinct()
        .toList();
  }

  /** The table's columns that may become features, in the table's order. */
  public List<String> candidates(Table table) {
    return Arrays.stream(table.data().columns())
        .filter(name -> !reserved.containsKey(name) && !drop.contains(name))
        .filter(name -> (features.isEmpty() && !ColumnNames.isSparksOwn(name)) || insistsOn(name))
        .toList();
  }

  /** The columns that have a role. */
  public List<String> with(Role role) {
    return reserved.keySet().stream().filter(name -> reserved.get(name) == role).toList();
  }

  /** The column of the rows' times: as the user said, or that of the journeys' starts. */
  public Optional<String> time(Table table) {
    Stream<String> starts =
        Arrays.stream(table.data().schema().fields())
            .filter(field -> field.metadata().contains(Marks.START))
            .map(StructField::name);
    return hints.timeColumn().or(() -> Stream.concat(with(Role.TIME).stream(), starts).findFirst());
  }

  public Optional<String> offset() {
    return with(Role.OFFSET).stream().findFirst();
  }

  public Optional<String> group() {
    return with(Role.GROUP).stream().findFirst();
  }

  public boolean insistsOn(String column) {
    return features.contains(column)
        || categorical.contains(column)
        || hints.named().contains(column);
  }

  public boolean isCategory(String column) {
    return categorical.contains(column) || !hints.source(column).isPlain();
  }
}
