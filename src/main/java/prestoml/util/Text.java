package prestoml.util;

import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Writes messages alike in every locale. */
public final class Text {
  private static final Pattern SLOT = Pattern.compile("%[-,.0-9]*[a-z%]|\\{([^{|}]*)\\|([^{|}]*)}");

  private Text() {}

  /** In whole percents, none of which hides a few exceptions. */
  public static String share(double share) {
    return share > 0 && share < 0.005
        ? "under 1%"
        : share > 0.995 && share < 1 ? "over 99%" : format("%.0f%%", 100 * share);
  }

  /**
   * As {@link String#format}. In {@code "%,d {row is|rows are}"}, the braces agree with the last
   * whole number before them.
   */
  public static String format(String pattern, Object... values) {
    StringBuilder agreed = new StringBuilder();
    Matcher slot = SLOT.matcher(pattern);
    boolean singular = false;
    int next = 0;
    while (slot.find()) {
      if (slot.group(1) != null) {
        slot.appendReplacement(agreed, singular ? "$1" : "$2");
      } else if (!slot.group().equals("%%")) {
        Object value = values[next++];
        singular = slot.group().endsWith("d") ? ((Number) value).longValue() == 1 : singular;
      }
    }
    return String.format(Locale.ROOT, slot.appendTail(agreed).toString(), values);
  }
}
