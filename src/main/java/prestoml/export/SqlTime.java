package prestoml.export;

import java.time.Instant;
import java.time.LocalDate;
import java.time.zone.ZoneOffsetTransition;
import java.time.zone.ZoneRules;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import prestoml.parse.Cells;
import prestoml.parse.LevelSource;
import prestoml.parse.TimeFormat;
import prestoml.parse.TimeSource;
import prestoml.util.Text;

/**
 * One column of times, as {@link TimeFormat} reads them. All is arithmetic on microseconds since
 * 1970, with the zone's offsets written out, so that no setting of the engine's can change a score.
 */
final class SqlTime {
  private static final double MINUTE = 60e6;
  private static final double HOUR = 60 * MINUTE;
  private static final double DAY = 24 * HOUR;

  private static final String ZONE = " ?(Z|UTC|[-+][0-9]{2}(:?[0-9]{2})?)";
  private static final String ISO =
      "^[0-9]{4}-[0-9]{2}-[0-9]{2}([T ]([01][0-9]|2[0-3]):[0-5][0-9](:[0-5][0-9]([.][0-9]{1,9})?)?("
          + ZONE
          + ")?)?$";

  /** A zone's changes are written out up to this day. */
  private static final LocalDate HORIZON = LocalDate.of(2100, 1, 1);

  // As Moment.isPlaceholder has them.
  private static final LocalDate FIRST_DAY = LocalDate.of(1901, 1, 1);
  private static final LocalDate LAST_DAY = LocalDate.of(2998, 12, 31);

  private final Query query;
  private final SqlDialect dialect;
  private final SqlCells cells;
  private final String column;
  private final ZoneRules zone;

  /** The cell as ISO 8601 text, if it has such a form. */
  private final Sql text;

  /** NULL if the cell names no zone. */
  private final Sql instant;

  /** What the model's clocks showed; NULL if the cell is missing. */
  private final Sql wall;

  SqlTime(Query query, String column, TimeFormat format) {
    this.query = query;
    this.column = column;
    dialect = query.dialect();
    cells = new SqlCells(query);
    zone = format.zoneId().getRules();
    Sql cell = query.cell(column);
    text = withDashes(cells.text(cell), format.numbers());
    Sql stated =
        query.let(new Sql.Case().when(dialect.matches(text, ISO), stated()).otherwise("NULL"));
    instant =
        query.let(
            Sql.of(
                "COALESCE(%s, %s)",
                dialect.instant(cell),
                new Sql.Case()
                    .when(
                        dialect.matches(text, ":[0-9.]+" + ZONE + "$"),
                        Sql.of("%s - %s", stated, statedOffset()))
                    .when(
                        dialect.matches(text, SqlCells.NUMBER),
                        epochMicros(dialect.asDouble(text), format.numbers()))
                    .otherwise("NULL")));
    wall =
        query.let(
            new Sql.Case()
                .when(
                    Sql.of("%s IS NOT NULL", instant),
                    Sql.of("%s + %s", instant, offset(instant, false)))
                .when(Sql.of("%s IS NOT NULL OR %s", stated, cells.isMissingNumber(text)), stated)
                .otherwise(cells.refuse(column, text, "a time such as 2025-01-31 14:30:00")));
  }

  /** 20250131 is a date, and with more digits a time, unless numbers are seconds. */
  private Sql withDashes(Sql own, TimeFormat.Numbers numbers) {
    if (numbers != TimeFormat.Numbers.DIGITS && numbers != TimeFormat.Numbers.ANY) {
      return own;
    }
    Sql date =
        Sql.of("substr(%1$s, 1, 4) || '-' || substr(%1$s, 5, 2) || '-' || substr(%1$s, 7, 2)", own);
    Sql.Case iso = new Sql.Case().when(dialect.matches(own, "^(19|20)[0-9]{6}$"), date);
    if (numbers == TimeFormat.Numbers.DIGITS) {
      iso.when(
          dialect.matches(own, "^(19|20)[0-9]{6}([0-9]{2}){1,3}$"),
          Sql.of(
              "%s || ' ' || substr(%2$s, 9, 2) || ':' || substr(%2$s, 11, 2) || ':' || substr(%2$s, 13, 2)",
              date, Sql.of("rpad(%s, 14, '0')", own)));
    }
    return query.let(iso.otherwise(own));
  }

  /** The digits of the pattern's first group; 0 if there are none. */
  private Sql digits(String pattern) {
    return dialect.asDouble(Sql.of("'0' || %s", dialect.group(text, pattern)));
  }

  /** The date and the clock as they are written. */
  private Sql stated() {
    return Sql.of(
        "%s * %s + %s * %s + %s * %s + 1.0E6 * %s + %s",
        DAY,
        dialect.epochDay(Sql.of("substr(%s, 1, 10)", text)),
        HOUR,
        digits("^.{11}(..)"),
        MINUTE,
        digits("^.{14}(..)"),
        digits("^.{16}:(..)"),
        dialect.asDouble(Sql.of("rpad(%s, 6, '0')", dialect.group(text, "[.]([0-9]{1,6})"))));
  }

  private Sql statedOffset() {
    return Sql.of(
        "CASE WHEN %s THEN -1 ELSE 1 END * (%s * %s + %s * %s)",
        dialect.matches(text, ":.*-"),
        HOUR,
        digits(":.*[-+]([0-9]{2})"),
        MINUTE,
        digits(":.*[-+][0-9]{2}:?([0-9]{2})$"));
  }

  /**
   * As {@link TimeFormat#epochMicros}. Where numbers may be something else, only those that can be
   * nothing else.
   */
  private static Sql epochMicros(Sql number, TimeFormat.Numbers numbers) {
    double[] limits = {1e11, 1e14, 1e17, 9e18};
    String[] toMicros = {"* 1.0E6", "* 1.0E3", "* 1.0E0", "/ 1.0E3"};
    Sql.Case micros = new Sql.Case();
    for (int unit = 0; unit < limits.length; unit++) {
      double recent = 1e9 * Math.pow(1000, unit);
      micros.when(
          numbers == TimeFormat.Numbers.EPOCH
              ? Sql.of("abs(%s) < %s", number, limits[unit])
              : Sql.of(
                  "%1$s > %2$s AND %1$s < %3$s",
                  number, recent, numbers == TimeFormat.Numbers.DIGITS ? 1.9 * recent : 2 * recent),
          Sql.of("floor(%s %s + 0.5E0)", number, toMicros[unit]));
    }
    return micros.otherwise("NULL");
  }

  /**
   * The zone's offset at an instant, or {@code onTheWall}, where a time that comes twice is the
   * earlier.
   */
  private Sql offset(Sql time, boolean onTheWall) {
    List<ZoneOffsetTransition> changes =
        Stream.iterate(
                zone.nextTransition(Instant.MIN),
                change ->
                    change != null && change.getDateTimeAfter().toLocalDate().isBefore(HORIZON),
                change -> zone.nextTransition(change.getInstant()))
            .toList();
    double[] bounds =
        changes.stream()
            .mapToDouble(
                change ->
                    1e6
                        * (double)
                            (change.toEpochSecond()
                                + (onTheWall
                                    ? Math.max(
                                        change.getOffsetBefore().getTotalSeconds(),
                                        change.getOffsetAfter().getTotalSeconds())
                                    : 0)))
            .toArray();
    double[] offsets =
        Stream.concat(
                Stream.of(zone.getOffset(Instant.MIN)),
                changes.stream().map(ZoneOffsetTransition::getOffsetAfter))
            .mapToDouble(own -> 1e6 * own.getTotalSeconds())
            .toArray();
    Sql offset =
        changes.isEmpty()
            ? Sql.of("%s", offsets[0])
            : dialect.element(dialect.array(offsets), dialect.search(time, bounds));
    return zone.getTransitionRules().isEmpty()
        ? offset
        : new Sql.Case()
            .when(
                Sql.of(
                    "%s BETWEEN %s AND %s",
                    time,
                    DAY * (double) HORIZON.toEpochDay(),
                    DAY * (double) LAST_DAY.toEpochDay()),
                cells.refuse(column, text, "before " + HORIZON))
            .otherwise(offset);
  }

  private Sql anyDay() {
    return query.let(dialect.asDouble(Sql.of("floor(%s / %s)", wall, DAY)));
  }

  /** The days since 1970 of its date; NULL for a placeholder too. */
  Sql day() {
    return query.let(
        Sql.of(
            "CASE WHEN %1$s BETWEEN %2$d AND %3$d AND %1$s NOT IN (0, -1) THEN %1$s END",
            anyDay(), FIRST_DAY.toEpochDay(), LAST_DAY.toEpochDay()));
  }

  /** As {@link TimeSource#value}. */
  Sql days(boolean whole) {
    return whole
        ? day()
        : query.let(
            Sql.of(
                "CASE WHEN %s IS NOT NULL THEN COALESCE(%s, %s - %s) / %s END",
                day(), instant, wall, offset(wall, true), DAY));
  }

  /** As {@link LevelSource#value}, for the weekday. */
  Sql weekday() {
    // 1970 began on a Thursday.
    return named(Sql.of("%1$s + 3 - 7 * floor((%1$s + 3) / 7)", anyDay()), LevelSource.WEEKDAYS);
  }

  /** The same for the hour, which a date lacks. */
  Sql hour() {
    return named(
        Sql.of(
            "CASE WHEN %s IS NOT NULL OR length(%s) > 10 THEN floor((%s - %s * %s) / %s) END",
            instant, text, wall, DAY, anyDay(), HOUR),
        IntStream.range(0, 24).mapToObj(hour -> Text.format("%02d", hour)).toList());
  }

  private Sql named(Sql number, List<String> names) {
    Sql own = query.let(number);
    Sql.Case name = new Sql.Case();
    IntStream.range(0, names.size())
        .forEach(i -> name.when(Sql.of("%s = %d", own, i), dialect.literal(names.get(i))));
    return query.let(name.otherwise(dialect.literal(Cells.MISSING)));
  }
}
