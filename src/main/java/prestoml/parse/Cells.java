package prestoml.parse;

import java.math.BigDecimal;
import java.math.MathContext;
import java.text.Normalizer;
import java.util.Collection;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import prestoml.util.BadInputException;

/**
 * What one cell of a table means. Fitting, scoring and serving all read cells here and nowhere
 * else.
 */
public final class Cells {
  /** The level that stands for a missing category. */
  public static final String MISSING = "(missing)";

  /** What stands for a missing value of any kind, in lower case. */
  public static final Set<String> NOTHING =
      Set.of("", "na", "n/a", "#n/a", "nan", "null", "\\n", "<na>");

  private static final Set<String> BLANKS =
      Set.of("", "-", "--", "---", "'-", "'--", "\u2013", "\u2014");

  /** What stands for a missing number or time, in lower case. */
  public static final Set<String> NO_NUMBER =
      Stream.of(NOTHING, BLANKS, Set.of("none", "nat"))
          .flatMap(Set::stream)
          .collect(Collectors.toUnmodifiableSet());

  private static final Set<String> SHEET_ERRORS = Set.of("#DIV/0!", "#NUM!");

  /** Beside English, what spreadsheets in other languages write for a boolean. */
  private static final Map<String, Double> FLAGS =
      flags(
          "true/false yes/no t/f y/n wahr/falsch ja/nein vrai/faux oui/non verdadero/falso verdadeiro/falso vero/falso waar/onwaar sant/falskt sand/falsk sann/usann tosi/ep\u00e4tosi prawda/fa\u0142sz pravda/nepravda igaz/hamis \u0438\u0441\u0442\u0438\u043d\u0430/\u043b\u043e\u0436\u044c");

  private static final int LONGEST_FLAG = 10;
  private static final Pattern WHOLE_WITH_ZEROS = Pattern.compile("-?[0-9]+\\.0+");
  private static final int LONGEST_WORD = 5;
  private static final int LONGEST_QUOTE = 60;

  private Cells() {}

  private static Map<String, Double> flags(String pairs) {
    Map<String, Double> flags = new HashMap<>();
    for (String pair : pairs.split(" ", -1)) {
      flags.put(pair.substring(0, pair.indexOf('/')), 1.0);
      flags.put(pair.substring(pair.indexOf('/') + 1), 0.0);
    }
    return flags;
  }

  /** The cell's text without surrounding space, in Unicode's composed form; empty for null. */
  public static String text(Object cell) {
    String text = cell == null ? "" : cell.toString();
    int from = 0;
    int to = text.length();
    while (from < to && isPadding(text.charAt(from))) {
      from++;
    }
    while (from < to && isPadding(text.charAt(to - 1))) {
      to--;
    }
    for (int i = from; i < to; i++) {
      if (text.charAt(i) > 0xFF) {
        return Normalizer.normalize(text.substring(from, to), Normalizer.Form.NFC);
      }
    }
    return text.substring(from, to);
  }

  private static boolean isPadding(char c) {
    return c <= ' ' || (c >= 0xA0 && (Character.isSpaceChar(c) || c == 0xFEFF || c == 0x200B));
  }

  public static boolean isMissing(Object cell) {
    return isWord(text(cell), NOTHING);
  }

  /** "None" and a dash are real levels of many categories, but among numbers they are missing. */
  public static boolean isMissingNumber(Object cell) {
    if (cell instanceof java.sql.Timestamp) {
      return false;
    }
    String text = text(cell);
    return isWord(text, NO_NUMBER) || (text.startsWith("#") && SHEET_ERRORS.contains(text));
  }

  /** Whether a cell is empty or a dash, as reports write zero. */
  public static boolean isBlank(Object cell) {
    return isWord(text(cell), BLANKS);
  }

  private static boolean isWord(String text, Set<String> words) {
    // Most short cells are numbers or ids, and no word has a digit.
    return text.length() <= LONGEST_WORD
        && !hasDigit(text)
        && words.contains(text.toLowerCase(Locale.ROOT));
  }

  /** Unlike {@link Character#isDigit}, of ASCII alone. */
  static boolean isDigit(char c) {
    return c >= '0' && c <= '9';
  }

  private static boolean hasDigit(String text) {
    for (int i = 0; i < text.length(); i++) {
      if (isDigit(text.charAt(i))) {
        return true;
      }
    }
    return false;
  }

  /** The cell as a category. A whole number has one spelling, whatever its column's type. */
  public static String level(Object cell) {
    if (cell instanceof Number number && Double.isFinite(number.doubleValue())) {
      return new BigDecimal(cell.toString()).stripTrailingZeros().toPlainString();
    }
    String text = text(cell);
    if (isWord(text, NOTHING)) {
      return MISSING;
    }
    return text.endsWith("0") && text.indexOf('.') > 0 && WHOLE_WITH_ZEROS.matcher(text).matches()
        ? text.substring(0, text.indexOf('.'))
        : text;
  }

  /** A number as a level: whole from 1,000 up, and else to four digits. */
  public static String rounded(double value) {
    return level(
        Math.abs(value) >= 1000
            ? Math.rint(value)
            : new BigDecimal(value, new MathContext(4)).doubleValue());
  }

  /** The cell as a finite number, or NaN if it is none. */
  public static double number(Object cell, boolean decimalComma) {
    double count = cell instanceof String text ? NumberText.count(text) : -1;
    if (count >= 0) {
      return count;
    }
    // A float is read as it prints, so that 0.1f equals the 0.1 in a text file.
    double value =
        cell instanceof Number number && !(cell instanceof Float)
            ? number.doubleValue()
            : NumberText.parse(text(cell), decimalComma && !(cell instanceof Float));
    return Double.isFinite(value) ? value : Double.NaN;
  }

  /** 1 for a word such as true or yes and 0 for its opposite, in any case; else NaN. */
  public static double flagWord(Object cell) {
    String text = text(cell);
    return text.length() > LONGEST_FLAG
        ? Double.NaN
        : FLAGS.getOrDefault(text.toLowerCase(Locale.ROOT), Double.NaN);
  }

  /**
   * Whether some flags' words are English and some not, as the codes of languages ja and no are.
   */
  public static boolean mixesLanguages(Collection<String> levels) {
    return levels.stream()
            .filter(level -> !Double.isNaN(flagWord(level)))
            .map(level -> level.matches("(?i)true|false|yes|no|[tfyn]"))
            .distinct()
            .count()
        > 1;
  }

  /** The cell as a number or a flag, or NaN if it is neither. */
  public static double numberOrFlag(Object cell, boolean decimalComma) {
    double value = number(cell, decimalComma);
    return Double.isNaN(value) ? flagWord(cell) : value;
  }

  /** Whether a level is 0, 1, a word for either, or missing. */
  public static boolean isFlagOrMissing(String level, boolean decimalComma) {
    double value = numberOrFlag(level, decimalComma);
    return value == 0 || value == 1 || level.equals(MISSING) || isMissingNumber(level);
  }

  /** The cell as a number or a flag, or NaN if it is missing. Anything else is refused. */
  public static double numberOrMissing(Object cell, boolean decimalComma, String column) {
    double value = numberOrFlag(cell, decimalComma);
    if (Double.isNaN(value) && !isMissingNumber(cell)) {
      throw new BadInputException(
          "Column '" + column + "' holds " + quote(cell) + ", which is not a number.");
    }
    return value;
  }

  /** Refuses a list, an Optional or the like, whose text would pass for an unknown level. */
  public static Object requirePlain(Object cell, String column) {
    if (cell == null
        || cell instanceof CharSequence
        || cell instanceof Number
        || cell instanceof Boolean) {
      return cell;
    }
    String type = cell.getClass().getTypeName();
    if (cell instanceof Iterable
        || cell instanceof Map
        || cell instanceof Map.Entry
        || cell.getClass().isArray()
        || type.startsWith("java.util.Optional")
        || type.startsWith("scala.")
        || (!(cell instanceof java.util.Date || cell instanceof java.time.temporal.Temporal)
            && cell.toString().startsWith(type + "@"))) {
      throw new BadInputException(
          "Column %s holds a %s. Give text, a number, a boolean, a time or null.",
          quote(column), type);
    }
    return cell;
  }

  /** The cell for a message: quoted, on one line and not too long. */
  public static String quote(Object cell) {
    String text = printable(String.valueOf(cell));
    return "'"
        + (text.length() > LONGEST_QUOTE ? text.substring(0, LONGEST_QUOTE) + "..." : text)
        + "'";
  }

  /** The text without control characters, which a terminal would obey. */
  public static String printable(String text) {
    return text.replaceAll("[\\p{Cc}\\u202A-\\u202E\\u2066-\\u2069]", " ");
  }
}
