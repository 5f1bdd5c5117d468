package prestoml.feature;

import java.math.BigDecimal;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import prestoml.parse.Cells;

/**
 * Finds a level among those that a model knows, also after another program has taken it for a
 * number or a boolean: 01850 may come back as 1850, and 20000001 as 2.0000001E7.
 */
public final class LevelIndex {
  /** As Java prints a double. A spreadsheet's exponents are rounded, as 20000001 is to 2E+07. */
  private static final Pattern EXPONENT = Pattern.compile("-?[1-9]\\.[0-9]{1,16}E[0-9]{1,2}");

  private final List<String> levels;
  private final Positions positions;

  private final int width;

  public LevelIndex(List<String> levels) {
    this.levels = List.copyOf(levels);
    positions = new Positions(levels);
    List<String> present = levels.stream().filter(level -> !level.equals(Cells.MISSING)).toList();
    if (present.stream().allMatch(LevelIndex::isDigits)) {
      boolean padded =
          present.stream().anyMatch(level -> level.length() > 1 && level.charAt(0) == '0');
      boolean even = present.stream().map(String::length).distinct().count() == 1;
      width = !padded ? 0 : even ? present.get(0).length() : -1;
    } else {
      width = -1;
    }
  }

  public List<String> levels() {
    return levels;
  }

  /**
   * Where all levels are digits: 0 if none begins with a zero, and else the width of all. It is -1
   * where that varies, since 389 may then be another code than 0389, and for other levels.
   */
  public int width() {
    return width;
  }

  private static boolean isDigits(String level) {
    return !level.isEmpty() && level.chars().allMatch(c -> c >= '0' && c <= '9');
  }

  /** The position of the level, or else of the one that it is surely a spelling of, or else -1. */
  public int position(String level) {
    int own = positions.of(level);
    return own >= 0 ? own : positions.of(respelt(level));
  }

  /** The level as the known ones are written, whether or not it is among them. */
  public String spelling(String level) {
    return positions.of(level) >= 0 ? level : respelt(level);
  }

  private String respelt(String level) {
    if (level.equalsIgnoreCase("true") || level.equalsIgnoreCase("false")) {
      String upper = level.toUpperCase(Locale.ROOT);
      String lower = level.toLowerCase(Locale.ROOT);
      return Stream.of(lower, upper, upper.charAt(0) + lower.substring(1))
          .filter(own -> positions.of(own) >= 0)
          .findFirst()
          .orElse(level);
    }
    String plain =
        level.indexOf('E') > 0 && EXPONENT.matcher(level).matches()
            ? Cells.level(new BigDecimal(level))
            : level;
    if (width == 0 && isDigits(plain)) {
      plain = plain.replaceFirst("^0+(?=.)", "");
    } else if (plain.length() < width && isDigits(plain)) {
      plain = "0".repeat(width - plain.length()) + plain;
    }
    return plain;
  }
}
