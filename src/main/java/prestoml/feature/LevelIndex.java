package prestoml.feature;

import java.math.BigDecimal;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;

/**
 * Finds a level among those that a model knows, also after another program has taken it for a
 * number: 01850 may come back as 1850, and 20000001 as 2.0000001E7.
 */
public final class LevelIndex {
  private static final int NONE = -1;

  /** Not the exponents of a spreadsheet, which rounds 20000001 to 2E+07. */
  private static final Pattern WHOLE =
      Pattern.compile("-?[0-9]{1,40}|-?[1-9]\\.[0-9]{1,16}E[0-9]{1,2}");

  private static final Pattern FRACTION = Pattern.compile("-?[0-9]{1,20}\\.[0-9]{1,20}");

  private final Map<String, Integer> exact;

  /** By the plain spelling of each level that has another; {@link #NONE} where two share it. */
  private final Map<String, Integer> dressed = new HashMap<>();

  public LevelIndex(List<String> levels) {
    exact = new HashMap<>(2 * levels.size());
    for (int i = 0; i < levels.size(); i++) {
      String level = levels.get(i);
      exact.put(level, i);
      String plain = plain(level);
      if (!plain.equals(level)) {
        dressed.merge(plain, i, (one, other) -> NONE);
      }
    }
  }

  /** As a number or a boolean prints. */
  private static String plain(String level) {
    if (level.equalsIgnoreCase("true") || level.equalsIgnoreCase("false")) {
      return level.toLowerCase(Locale.ROOT);
    }
    boolean number =
        !level.isEmpty()
            && level.charAt(0) <= '9'
            && (WHOLE.matcher(level).matches() || FRACTION.matcher(level).matches());
    return number ? new BigDecimal(level).stripTrailingZeros().toPlainString() : level;
  }

  /** The position of the level, or else of the only one that it is a spelling of, or else -1. */
  public int position(String level) {
    Integer own = exact.get(level);
    if (own != null) {
      return own;
    }
    String plain = plain(level);
    // Version 1.10 is not version 1.1, and code 007 is not code 07.
    if (plain.equals(level) || level.indexOf('E') > 0 || Character.isLetter(plain.charAt(0))) {
      return exact.getOrDefault(plain, dressed.getOrDefault(plain, NONE));
    }
    return level.indexOf('.') < 0 && !dressed.containsKey(plain)
        ? exact.getOrDefault(plain, NONE)
        : NONE;
  }
}
