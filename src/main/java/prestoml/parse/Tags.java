package prestoml.parse;

import com.google.gson.JsonParseException;
import com.google.gson.JsonParser;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * Finds the items of a list: a collection, an array, or text such as {@code a; b} or {@code ["a",
 * "b"]}.
 */
public final class Tags {
  /** What may stand between the items of a text without brackets, from the surest on. */
  public static final String SEPARATORS = ";|\uFF1B\u3001,\uFF0C\n";

  /** In double quotes, in single ones, or up to a comma. NumPy writes no commas between quotes. */
  private static final Pattern ITEM = Pattern.compile(PythonText.QUOTED + "|([^,\\s][^,]*+)");

  private Tags() {}

  /** Whether it is written as JSON, Python, Spark or PostgreSQL write a list. */
  public static boolean isBracketed(String text) {
    return (text.startsWith("[") && text.endsWith("]"))
        || (text.startsWith("{") && text.endsWith("}"))
        || PythonText.isTuple(text);
  }

  /** The items of a collection or of an array; empty for anything else. */
  static Optional<List<?>> items(Object cell) {
    if (cell != null && cell.getClass().isArray()) {
      return Optional.of(
          IntStream.range(0, java.lang.reflect.Array.getLength(cell))
              .mapToObj(i -> java.lang.reflect.Array.get(cell, i))
              .toList());
    }
    return cell instanceof Collection<?> items
        ? Optional.of(new ArrayList<>(items))
        : Optional.empty();
  }

  /** An empty {@code separator} stands for the first of {@link #SEPARATORS} that the text has. */
  public static List<String> split(String text, String separator) {
    if (isBracketed(text)) {
      String list = PythonText.asJson(text);
      return ITEM.matcher(list.substring(1, list.length() - 1))
          .results()
          .map(item -> item.group(1) != null ? item.group(1) : unquoted(item.group()))
          .toList();
    }
    int mark =
        (separator.isEmpty() ? SEPARATORS : separator)
            .chars()
            .filter(own -> text.indexOf(own) >= 0)
            .findFirst()
            .orElse(-1);
    return mark < 0
        ? List.of(text)
        : List.of(text.split(mark == '|' ? "\\|" : Character.toString(mark), -1));
  }

  private static String unquoted(String item) {
    String inner = item.substring(1, item.length() - 1);
    try {
      return inner.indexOf('\\') < 0 ? inner : JsonParser.parseString(item).getAsString();
    } catch (JsonParseException e) {
      return inner;
    }
  }
}
