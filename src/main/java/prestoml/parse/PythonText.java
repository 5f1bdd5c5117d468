package prestoml.parse;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Lists and dicts as Python and NumPy print them, which is how pandas writes them to a file. */
final class PythonText {
  static final String QUOTED = "\"(?:[^\"\\\\]++|\\\\.)*+\"|'(?:[^'\\\\]++|\\\\.)*+'";

  /**
   * Quoted text; a call such as np.str_('a'), with its first argument; a tuple's end; or two dicts
   * without a comma.
   */
  private static final Pattern PART =
      Pattern.compile(
          QUOTED
              + "|(?:np\\.\\w+|Timestamp|Decimal)\\(("
              + QUOTED
              + "|[^,()]*+)[^()]*+\\)|[()]|}\\s++(?=\\{)");

  private PythonText() {}

  /** Whether it is a tuple of texts, or an empty one, or an empty set. */
  static boolean isTuple(String text) {
    return text.equals("()")
        || text.equals("set()")
        || ((text.startsWith("('") || text.startsWith("(\"") || text.startsWith("(np."))
            && text.endsWith(")"));
  }

  /** As JSON, but for its quotes. Text without single quotes or calls stays as it is. */
  static String asJson(String text) {
    if (text.equals("()") || text.equals("set()")) {
      return "[]";
    }
    if (!isTuple(text) && !text.contains("('") && !text.contains("np.") && !text.contains("{'")) {
      return text;
    }
    return PART.matcher(text)
        .replaceAll(
            part ->
                Matcher.quoteReplacement(
                    part.group(1) != null
                        ? part.group(1)
                        : switch (part.group().charAt(0)) {
                          case '(' -> "[";
                          case ')' -> "]";
                          case '}' -> "},";
                          default -> part.group();
                        }));
  }
}
