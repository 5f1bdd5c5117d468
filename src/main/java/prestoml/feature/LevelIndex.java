package prestoml.feature;

import java.math.BigDecimal;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import prestoml.parse.Cells;

/**
 * Finds a level among those that a model knows, also after another program has taken it for a
 * number or a boolean: 01850 may come back as 1850, and 20000001 as 2.0000001E7.
 */
public final class LevelIndex {
  /** As Java prints a double. A spreadsheet's exponents are rounded, as 20000001 is to 2E+07. */
  private static final Pattern EXPONENT = Pattern.compile("-?[1-9]\\.[0-9]{1,16}E[0-9]{1,2}");

  private final Map<String, Integer> positions;

  /** Whether all levels are digits. */
  private final boolean digits;

  /**
   * If some begin with a zero, the width of all, or -1 where that varies, since 389 may then be
   * another code than 0389. Else 0.
   */
  private final int width;

  public LevelIndex(List<String> levels) {
    positions = new HashMap<>(2 * levels.size());
    IntStream.range(0, levels.size()).forEach(i -> positions.put(levels.get(i), i));
    List<String> present = levels.stream().filter(level -> !level.equals(Cells.MISSING)).toList();
    digits = present.stream().allMatch(LevelIndex::isDigits);
    boolean padded =
        digits && present.stream().anyMatch(level -> level.length() > 1 && level.charAt(0) == '0');
    width =
        !padded
            ? 0
            : present.stream().map(String::length).distinct().count() == 1
                ? present.get(0).length()
                : -1;
  }

  private static boolean isDigits(String level) {
    return !level.isEmpty() && level.chars().allMatch(c -> c >= '0' && c <= '9');
  }

  /** The position of the level, or else of the one that it is surely a spelling of, or else -1. */
  public int position(String level) {
    Integer own = positions.get(level);
    return own != null ? own : positions.getOrDefault(spelling(level), -1);
  }

  /** The level as the known ones are written, whether or not it is among them. */
  public String spelling(String level) {
    if (positions.containsKey(level)) {
      return level;
    }
    if (level.equalsIgnoreCase("true") || level.equalsIgnoreCase("false")) {
      String upper = level.toUpperCase(Locale.ROOT);
      String lower = level.toLowerCase(Locale.ROOT);
      return Stream.of(lower, upper, upper.charAt(0) + lower.substring(1))
          .filter(positions::containsKey)
          .findFirst()
          .orElse(level);
    }
    String plain =
        level.indexOf('E') > 0 && EXPONENT.matcher(level).matches()
            ? Cells.level(new BigDecimal(level))
            : level;
    if (digits && isDigits(plain) && width == 0) {
      plain = plain.replaceFirst("^0+(?=.)", "");
    } else if (digits && isDigits(plain) && plain.length() < width) {
      plain = "0".repeat(width - plain.length()) + plain;
    }
    return plain;
  }
}
