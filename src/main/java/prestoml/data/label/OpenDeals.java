package prestoml.data.label;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import prestoml.data.OptionName;
import prestoml.data.Table;
import prestoml.data.profile.Profile;
import prestoml.parse.Cells;
import prestoml.spark.sql.Schemas;
import prestoml.util.Text;

/** Finds rows whose stage says that their outcome is not yet known. */
final class OpenDeals {
  private static final Pattern OPEN =
      Pattern.compile(
          "(?iU)(still )?(open|pending|ongoing|undecided|active|in[ _-]?(progress|process)|offen|ouvert|abiert[oa])");

  private static final Pattern LOST =
      Pattern.compile("(?iU)(.*[ _-])?(lost|verloren|perdue?|perdid[oa])");

  private static final Pattern DECIDED =
      Pattern.compile(LOST + "|(.*[ _-])?(won|rejected|declined|gewonnen|gagn\u00e9e?|ganad[oa])");

  private OpenDeals() {}

  static Optional<String> warning(Profile profile, String column, StageNames stages) {
    Map<String, Long> levels = profile.of(column).namedLevels();
    // A deal that has not even come as far as being lost is still open, whatever that is called.
    int lost =
        levels.keySet().stream()
            .filter(LOST.asMatchPredicate())
            .mapToInt(stages::indexOf)
            .min()
            .orElse(0);
    List<String> open =
        levels.keySet().stream()
            .filter(level -> !DECIDED.matcher(level).matches() && stages.indexOf(level) >= 0)
            .filter(level -> OPEN.matcher(level).matches() || stages.indexOf(level) < lost)
            .sorted()
            .toList();
    // Without such a stage, "open" may be what one does with an email.
    return open.isEmpty() || levels.keySet().stream().noneMatch(DECIDED.asMatchPredicate())
        ? Optional.empty()
        : Optional.of(
            Text.format(
                "Column %s is %s in %,d {row|rows}. If such deals have no outcome yet, counting them as failures makes the rates too low: %s.",
                Cells.quote(column),
                Schemas.list(open),
                open.stream().mapToLong(levels::get).sum(),
                advice(profile.table(), column, open)));
  }

  /** How to leave the rows of these levels out. */
  static String advice(Table table, String column, List<String> levels) {
    // Other text would have to be escaped for SQL and then for the shell.
    if (!Stream.concat(Stream.of(column), levels.stream())
        .allMatch(text -> text.matches("(?U)[-\\w ./()]+"))) {
      return "leave them out with " + table.spell(OptionName.WHERE);
    }
    String tick = table.spell(OptionName.WHERE).equals(OptionName.WHERE.flag()) ? "\\`" : "`";
    String name = column.matches("[A-Za-z_]\\w*") ? column : tick + column + tick;
    return "leave them out with "
        + table.spell(OptionName.WHERE)
        + " \""
        + levels.stream()
            .map(level -> name + " <> '" + level + "'")
            .collect(Collectors.joining(" and "))
        + "\"";
  }
}
