package prestoml.parse;

import java.util.List;
import java.util.Locale;
import java.util.Objects;
import prestoml.util.Checks;

/**
 * How a column's cell becomes a category's level.
 *
 * @param literal whether only an empty cell is missing, so that NA is a level
 * @param part with {@code times}, null unless the column holds times
 */
public record LevelSource(
    String column, boolean literal, boolean ignoreCase, Part part, TimeFormat times)
    implements CellSource, Variable.Nominal {
  /** What is taken of a time. A date is written 2025-01-31, so that dates sort as text. */
  public enum Part {
    WEEKDAY,
    HOUR,
    DATE
  }

  public static final List<String> WEEKDAYS =
      List.of("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday");

  public LevelSource {
    Objects.requireNonNull(column);
    Checks.require((part == null) == (times == null), "a column of times is incomplete");
  }

  public static LevelSource plain(String column) {
    return new LevelSource(column, false, false, null, null);
  }

  /** Whether a source or a variable is a part of a time. */
  public static boolean isTime(Object source) {
    return source instanceof LevelSource own && own.part != null;
  }

  public boolean isPlain() {
    return !literal && !ignoreCase && part == null;
  }

  @Override
  public List<CellSource> inputs() {
    return List.of(this);
  }

  @Override
  public List<String> levels(Object[] values) {
    return List.of((String) values[0]);
  }

  @Override
  public String name() {
    return part == null ? column : column + " (" + part.name().toLowerCase(Locale.ROOT) + ")";
  }

  public LevelSource with(TimeFormat other) {
    return new LevelSource(column, literal, ignoreCase, part, other);
  }

  /** A cell that should hold a time and does not is an IllegalArgumentException. */
  @Override
  public String value(Object cell) {
    if (part != null) {
      return Cells.isMissingNumber(cell) ? Cells.MISSING : ofTime(cell);
    }
    String level = Cells.level(cell);
    if (literal && level.equals(Cells.MISSING) && !Cells.text(cell).isEmpty()) {
      level = Cells.text(cell);
    }
    return ignoreCase ? folded(level) : level;
  }

  private String ofTime(Object cell) {
    Moment stated = times.require(cell, column);
    Moment time = stated.zone() == null ? stated : stated.in(times.zoneId());
    if (part == Part.DATE) {
      return time.day() == null || time.isPlaceholder() ? Cells.MISSING : time.day().toString();
    }
    if (part == Part.WEEKDAY) {
      return time.day() == null
          ? Cells.MISSING
          : WEEKDAYS.get(time.day().getDayOfWeek().getValue() - 1);
    }
    return time.clock() == null
        ? Cells.MISSING
        : (time.clock().getHour() < 10 ? "0" : "") + time.clock().getHour();
  }

  /** What a level's spellings in any case have in common. */
  public static String folded(String level) {
    return level.toUpperCase(Locale.ROOT).toLowerCase(Locale.ROOT);
  }
}
