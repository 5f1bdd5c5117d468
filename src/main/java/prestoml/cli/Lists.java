package prestoml.cli;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import prestoml.parse.Cells;
import prestoml.util.BadInputException;

/**
 * Reads the names in a flag. A list is split at its commas. A name with a comma stands in double
 * quotes, as in CSV.
 */
final class Lists {
  private static final Pattern NAME =
      Pattern.compile("\\G(?:\\h*\"((?:[^\"]|\"\")*+)\"([^,\"]*)|([^,]*))(,|\\z)");

  private Lists() {}

  /** The trimmed names in each use of a flag. */
  static List<String> split(List<String> lists) {
    List<String> names = new ArrayList<>();
    for (String list : lists) {
      Matcher name = NAME.matcher(list);
      while (name.find()) {
        names.add(
            Cells.text(
                name.group(1) == null
                    ? name.group(3)
                    : name.group(1).replace("\"\"", "\"") + name.group(2)));
        if (name.group(4).isEmpty() || name.end() == list.length()) {
          break;
        }
      }
    }
    return names;
  }

  /** What {@link #split} turns back into these names. */
  static List<String> quoted(List<String> names) {
    return names.stream().map(name -> "\"" + name.replace("\"", "\"\"") + "\"").toList();
  }

  /** The names, each once, for a Param. */
  static String[] distinct(List<String> lists) {
    return split(lists).stream().distinct().toArray(String[]::new);
  }

  /** The column that a flag names, if it is given. A Param would take an empty name for none. */
  static Optional<String> column(String flag, String value) {
    BadInputException.require(
        value == null || !Cells.text(value).isEmpty(), flag + " needs a column's name.");
    return Optional.ofNullable(value).map(Cells::text);
  }
}
