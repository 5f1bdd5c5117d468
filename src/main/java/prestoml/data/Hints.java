package prestoml.data;

import java.util.List;
import java.util.stream.Stream;
import prestoml.parse.LevelSource;

/**
 * Columns for which the user overrules a guess.
 *
 * @param numeric amounts, though they look like dates or codes
 * @param dates times, though they look like amounts
 * @param literal categories in which only an empty cell is missing
 */
public record Hints(
    List<String> numeric, List<String> dates, List<String> literal, List<String> ignoreCase) {
  public static final Hints NONE = new Hints(List.of(), List.of(), List.of(), List.of());

  List<String> named() {
    return Stream.of(numeric, dates, literal, ignoreCase).flatMap(List::stream).distinct().toList();
  }

  public LevelSource source(String column) {
    return new LevelSource(
        column, literal.contains(column), ignoreCase.contains(column), null, null);
  }
}
