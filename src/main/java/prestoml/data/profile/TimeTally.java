package prestoml.data.profile;

import java.io.Serializable;
import java.time.ZoneId;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.stream.Stream;
import prestoml.data.ColumnNames;
import prestoml.parse.Cells;
import prestoml.parse.Moment;
import prestoml.parse.TimeFormat;

/** The ways in which all of a column's cells can be read as times, gathered in one pass. */
public final class TimeTally implements Serializable {

  private static final TimeFormat DIGITS =
      new TimeFormat(TimeFormat.Order.UNKNOWN, TimeFormat.Numbers.DIGITS, "UTC");

  private final String zone;

  /** What the cells of text are in one order. */
  private static final class Attempt implements Serializable {

    /** The first cell that it cannot read. Once all have one, no more cells are parsed. */
    String stray;

    long earliest = Long.MAX_VALUE;
    long latest = Long.MIN_VALUE;

    void merge(Attempt other) {
      stray = stray == null ? other.stray : stray;
      earliest = Math.min(earliest, other.earliest);
      latest = Math.max(latest, other.latest);
    }

    double span() {
      return Math.max(0, (double) latest - (double) earliest);
    }
  }

  private final EnumMap<TimeFormat.Order, Attempt> attempts = new EnumMap<>(TimeFormat.Order.class);

  /** The greatest of the dates that the year's place matters to. */
  private String shortDate = "";

  public long placeholders;
  public long texts;
  public long zeros;
  public boolean anyClock;
  public boolean anyDay;
  private boolean anyWithoutDay;

  /** The cells of text that have a time of day, other than midnight. */
  private long pastMidnight;

  // Of the numbers other than zero.
  public long numbers;
  private double min = Double.POSITIVE_INFINITY;
  private double max = Double.NEGATIVE_INFINITY;
  private boolean digits = true;
  private boolean onlyMonths = true;
  private long latestEpoch = Long.MIN_VALUE;

  TimeTally(String zone) {
    this.zone = zone;
    Arrays.stream(TimeFormat.Order.values()).forEach(order -> attempts.put(order, new Attempt()));
  }

  void addNumber(double value, long times) {
    if (value == 0) {
      zeros += times;
      return;
    }
    numbers += times;
    min = Math.min(min, value);
    max = Math.max(max, value);
    digits = digits && DIGITS.ofNumber(value) != null;
    onlyMonths &= TimeFormat.isMonth(value);
    latestEpoch = Math.max(latestEpoch, TimeFormat.epochMicros(value));
  }

  /** Takes a cell that is neither missing nor a number. */
  void addText(Object cell, long times) {
    texts += times;
    // Most spellings name their month, or put the year first, and so read alike in every order.
    boolean alike = cell instanceof java.sql.Timestamp || startsWithYear(Cells.text(cell));
    Moment time = null;
    boolean placeholder = false;
    Moment any = null;
    for (TimeFormat.Order order : TimeFormat.Order.values()) {
      if (reads(order)) {
        time = alike && time != null ? time : reading(order, TimeFormat.Numbers.EPOCH).read(cell);
        add(attempts.get(order), time, cell);
        placeholder |= time != null && time.isPlaceholder();
        any = time == null ? any : time;
      }
    }
    placeholders += placeholder ? times : 0;
    pastMidnight += any != null && isPastMidnight(any) ? times : 0;
    if (!alike && reads(TimeFormat.Order.YEAR_FIRST)) {
      shortDate = greater(shortDate, Cells.text(cell));
    }
  }

  private boolean isPastMidnight(Moment time) {
    return time.clock() != null
        && !(time.isWholeHour()
            && (time.clock().getHour() == 0
                || time.in(ZoneId.of(zone, ZoneId.SHORT_IDS)).clock().getHour() == 0));
  }

  private static String greater(String one, String other) {
    return one.compareTo(other) > 0 ? one : other;
  }

  private static boolean startsWithYear(String text) {
    return text.length() > 4
        && text.charAt(4) == '-'
        && Character.isDigit(text.charAt(1))
        && Character.isDigit(text.charAt(2));
  }

  private void add(Attempt attempt, Moment time, Object cell) {
    if (time == null) {
      attempt.stray = Cells.text(cell);
      return;
    }
    anyClock |= time.clock() != null;

    anyDay |= time.day() != null;
    anyWithoutDay |= time.day() == null;
    if (time.day() != null && !time.isPlaceholder()) {
      long micros = time.micros(ZoneId.of(zone, ZoneId.SHORT_IDS));
      attempt.latest = Math.max(attempt.latest, micros);
      attempt.earliest = Math.min(attempt.earliest, micros);
    }
  }

  void merge(TimeTally other) {
    attempts.forEach((order, attempt) -> attempt.merge(other.attempts.get(order)));
    shortDate = greater(shortDate, other.shortDate);
    placeholders += other.placeholders;
    onlyMonths &= other.onlyMonths;
    texts += other.texts;
    zeros += other.zeros;
    anyClock |= other.anyClock;
    pastMidnight += other.pastMidnight;
    anyDay |= other.anyDay;
    anyWithoutDay |= other.anyWithoutDay;
    numbers += other.numbers;
    min = Math.min(min, other.min);
    max = Math.max(max, other.max);
    digits &= other.digits;
    latestEpoch = Math.max(latestEpoch, other.latestEpoch);
  }

  TimeFormat reading(TimeFormat.Order order, TimeFormat.Numbers kind) {
    return new TimeFormat(order, kind, zone);
  }

  /** A cell of text that is no time in this order, or is in doubt without one. */
  Optional<String> stray(TimeFormat.Order order) {
    return order == TimeFormat.Order.UNKNOWN && yearMayBeFirst()
        ? Optional.of(shortDate)
        : Optional.ofNullable(attempts.get(order).stray);
  }

  Stream<String> strays() {
    return attempts.values().stream().map(attempt -> attempt.stray).filter(Objects::nonNull);
  }

  private boolean reads(TimeFormat.Order order) {
    return attempts.get(order).stray == null;
  }

  /** Read with the day first, the days of 25/01/10 and 25/01/31 would lie 21 years apart. */
  boolean yearMayBeFirst() {
    return !shortDate.isEmpty()
        && reads(TimeFormat.Order.YEAR_FIRST)
        && Stream.of(TimeFormat.Order.DAY_FIRST, TimeFormat.Order.MONTH_FIRST)
            .filter(this::reads)
            .allMatch(
                order ->
                    attempts.get(order).span()
                        > 8 * attempts.get(TimeFormat.Order.YEAR_FIRST).span());
  }

  /** Whether every cell of text is a time in some order. */
  public boolean isReadable() {
    return reads(TimeFormat.Order.DAY_FIRST)
        || reads(TimeFormat.Order.MONTH_FIRST)
        || reads(TimeFormat.Order.UNKNOWN)
        || reads(TimeFormat.Order.YEAR_FIRST);
  }

  /** The order that alone reads every cell, if one does. */
  TimeFormat.Order shownOrder() {
    boolean dayFirst = stray(TimeFormat.Order.DAY_FIRST).isEmpty();
    return dayFirst == stray(TimeFormat.Order.MONTH_FIRST).isEmpty() || yearMayBeFirst()
        ? TimeFormat.Order.UNKNOWN
        : dayFirst ? TimeFormat.Order.DAY_FIRST : TimeFormat.Order.MONTH_FIRST;
  }

  /** What the numbers stand for, given that they are times. */
  TimeFormat.Numbers kindOfNumbers() {
    if (numbers == 0 || digits) {
      return numbers == 0 ? TimeFormat.Numbers.ANY : TimeFormat.Numbers.DIGITS;
    }
    return min >= 10_000 && max <= 60_000 && zeros == 0
        ? TimeFormat.Numbers.SERIAL
        : TimeFormat.Numbers.EPOCH;
  }

  /** Whether the numbers are times, to judge by their values and the column's name. */
  boolean numbersLookLikeTimes(String column, long distinct) {
    boolean named = ColumnNames.isTime(column);
    if (numbers == 0 || ColumnNames.isCode(column)) {
      return false;
    }
    if (digits) {
      // Chance makes a date of about one in ten numbers of six digits, and far fewer of eight.
      return named
          || (distinct >= (min < 1e6 ? 8 : 4)
              && (min < 1e6 ? onlyMonths : DIGITS.ofNumber(min).clock() == null || min > 1e9));
    }
    if (kindOfNumbers() == TimeFormat.Numbers.SERIAL) {
      return named && min >= 30_000;
    }
    double first = (double) TimeFormat.epochMicros(min) / 1e6;
    double last = (double) TimeFormat.epochMicros(max) / 1e6;
    // Without a telling name, from 2009 to 2036 and within five years.
    return max < 3 * min
        && (named
            ? TimeFormat.isRecentEpoch(min) && TimeFormat.isRecentEpoch(max)
            : first > 1.25e9 && last < 2.1e9 && last - first < 1.6e8);
  }

  /** Whether the cells are text, too many for chance, and nine in ten are dates or midnights. */
  boolean isMostlyMidnight() {
    return numbers == 0 && texts >= 20 && 10 * pastMidnight < texts;
  }

  /** A number as an example of them all. */
  double number() {
    return max;
  }

  /** The latest time in microseconds, unless some cell names no day. */
  OptionalLong latest(TimeFormat reading) {
    Moment last = numbers == 0 ? null : reading.ofNumber(max);
    if (anyWithoutDay || (numbers > 0 && (last == null || last.day() == null))) {
      return OptionalLong.empty();
    }
    long ofNumbers =
        last == null
            ? Long.MIN_VALUE
            : reading.numbers() == TimeFormat.Numbers.EPOCH
                ? latestEpoch
                : last.micros(reading.zoneId());
    return OptionalLong.of(
        Math.max(
            Math.max(ofNumbers, attempts.get(reading.order()).latest),
            zeros > 0 ? 0 : Long.MIN_VALUE));
  }
}
