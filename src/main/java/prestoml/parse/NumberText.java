package prestoml.parse;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Numbers as people and spreadsheets write them: 1,234.5, 1.234,5, $12, 5%, (3), 1e-3. */
final class NumberText {
  private static final int LONGEST = 100;

  /** Yen, yuan and won. */
  private static final String CURRENCY_LETTERS = "\u5186\u5143\uc6d0";

  private static final Pattern CURRENCY =
      Pattern.compile("^\\p{Sc}\\h?|\\h?[\\p{Sc}" + CURRENCY_LETTERS + "]$");
  private static final Pattern WITH_POINT = digits(",", "\\.");
  private static final Pattern WITH_COMMA = digits("\\.", ",");

  private NumberText() {}

  /** Groups are threes, or Indian twos before a last three; so 1,23 and 0,123 are never grouped. */
  private static Pattern digits(String group, String decimal) {
    String mark = "[" + group + "\\h'\\u2019]";
    String whole =
        "[0-9]*|[1-9][0-9]{0,2}(?:"
            + mark
            + "[0-9]{3})+|[1-9][0-9]?(?:,[0-9]{2})+"
            + group
            + "[0-9]{3}";
    return Pattern.compile("(" + whole + ")(?:" + decimal + "([0-9]*))?(?:[eE]([-+]?[0-9]{1,3}))?");
  }

  /** The value of up to 15 digits, which a double holds exactly; -1 for other text. */
  static double count(String text) {
    long value = text.isEmpty() || text.length() > 15 ? -1 : 0;
    for (int i = 0; value >= 0 && i < text.length(); i++) {
      int digit = text.charAt(i) - '0';
      value = digit >= 0 && digit <= 9 ? 10 * value + digit : -1;
    }
    return (double) value;
  }

  /** The value of trimmed text, or NaN. */
  static double parse(String text, boolean decimalComma) {
    boolean anyDigit = false;
    boolean plain = true;
    int points = 0;
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      boolean digit = Cells.isDigit(c);
      anyDigit |= digit;
      plain &= digit || (c == '-' && i == 0) || (c == '.' && !decimalComma && points++ == 0);
      if (c != 'e' && c != 'E' && Character.isLetter(c) && CURRENCY_LETTERS.indexOf(c) < 0) {
        return Double.NaN;
      }
    }
    if (!anyDigit || text.length() > LONGEST) {
      return Double.NaN;
    }
    return plain ? Double.parseDouble(text) : parseDressed(text, decimalComma);
  }

  private static double parseDressed(String text, boolean decimalComma) {
    // Spreadsheets keep a number as text with a leading apostrophe, or as ="123".
    String rest =
        text.startsWith("=\"") && text.endsWith("\"")
            ? text.substring(2, text.length() - 1)
            : text.startsWith("'") ? text.substring(1) : text;
    rest = CURRENCY.matcher(rest.replace('\u2212', '-')).replaceFirst("");
    boolean negative = true;
    if (rest.startsWith("(") && rest.endsWith(")")) {
      rest = rest.substring(1, rest.length() - 1);
    } else if (rest.startsWith("-")) {
      rest = rest.substring(1);
    } else if (rest.endsWith("-")) {
      rest = rest.substring(0, rest.length() - 1);
    } else {
      negative = false;
      rest = rest.startsWith("+") ? rest.substring(1) : rest;
    }
    boolean percent = rest.endsWith("%");
    rest =
        Cells.text(
            percent
                ? rest.substring(0, rest.length() - 1)
                : CURRENCY.matcher(rest).replaceFirst(""));
    Matcher parts = (decimalComma ? WITH_COMMA : WITH_POINT).matcher(rest);
    if (!parts.matches()) {
      return Double.NaN;
    }
    String whole = parts.group(1).replaceAll("[^0-9]", "");
    String fraction = parts.group(2) == null ? "" : parts.group(2);
    if (whole.isEmpty() && fraction.isEmpty()) {
      return Double.NaN;
    }
    int exponent =
        (parts.group(3) == null ? 0 : Integer.parseInt(parts.group(3))) - (percent ? 2 : 0);
    return Double.parseDouble((negative ? "-0" : "0") + whole + "." + fraction + "e" + exponent);
  }
}
