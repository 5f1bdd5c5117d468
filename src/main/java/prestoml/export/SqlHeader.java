package prestoml.export;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import prestoml.feature.FeatureMap;
import prestoml.parse.CellSource;
import prestoml.parse.Cells;
import prestoml.parse.LevelSource;
import prestoml.parse.NumberSource;
import prestoml.parse.TimeFormat;
import prestoml.parse.TimeSource;
import prestoml.parse.TokenSource;
import prestoml.parse.VectorSource;

/** The comment that opens a query, and says what it expects of each column. */
final class SqlHeader {
  private SqlHeader() {}

  static String of(FeatureMap features, SqlDialect dialect) {
    List<String> lines =
        new ArrayList<>(
            List.of(
                "A prestoml model, for "
                    + dialect.title()
                    + ". It returns the rows of its table in no fixed order, with",
                "p_<stage>, the chance of stopping at each stage, and reach_<stage>, of getting at least that far.",
                "NULL is a missing value. A number or a time that cannot be read ends the query with an error."));
    if (!dialect.composes()) {
      lines.add("Text must be in the composed form of Unicode (NFC), as nearly all text is.");
    }
    lines.add(
        "The table needs these columns. A field or a key needs a column under its full name:");
    Stream.concat(features.inputs().stream(), features.offset().stream())
        .map(input -> "  " + Cells.quote(input.column()) + ": " + expected(input))
        .distinct()
        .forEach(lines::add);
    // Spark replaces ${...} even in a comment.
    return lines.stream()
        .map(line -> "-- " + line.replace("${", "$ {") + "\n")
        .collect(Collectors.joining());
  }

  private static String expected(CellSource input) {
    if (input instanceof NumberSource number) {
      return number.readsVectors() ? array(number.vectorSize()) : "a number or a boolean";
    } else if (input instanceof LevelSource level) {
      return level.times() == null
          ? "a category, as text, a number or a boolean"
          : time(level.times());
    } else if (input instanceof TimeSource time) {
      return time(time.times());
    } else if (input instanceof TokenSource tokens) {
      return tokens.unit() != TokenSource.Unit.TAGS
          ? "text"
          : "tags, as an array, a JSON list, or text with separators";
    }
    return array(((VectorSource) input).size());
  }

  private static String array(int size) {
    return "an array of " + size + " numbers";
  }

  private static String time(TimeFormat format) {
    return "a timestamp, a date, ISO 8601 text or seconds since 1970; without a zone, in "
        + Cells.printable(format.zone());
  }
}
