package prestoml.parse;

import java.io.Serializable;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.util.Arrays;
import java.util.Objects;
import prestoml.util.BadInputException;

/**
 * How a column writes its times.
 *
 * @param zone where the times that name no zone are, and whose weekday and hour the others get
 */
public record TimeFormat(Order order, Numbers numbers, String zone) implements Serializable {
  /** What comes first in 01/02/2025. With dots, it is the day unless more is known. */
  public enum Order {
    UNKNOWN("auto"),
    DAY_FIRST("dmy"),
    MONTH_FIRST("mdy"),
    /** Only of dates whose year has two digits. */
    YEAR_FIRST("ymd");

    private final String setting;

    Order(String setting) {
      this.setting = setting;
    }

    /** From a setting's value: dmy, mdy, ymd or auto. */
    public static Order of(String setting) {
      return Arrays.stream(values())
          .filter(order -> order.setting.equals(setting))
          .findFirst()
          .orElse(UNKNOWN);
    }

    public String setting() {
      return setting;
    }
  }

  /** What a number stands for. */
  public enum Numbers {
    /** Seconds since 1970; or by its size milliseconds, microseconds or nanoseconds. */
    EPOCH,
    /** The digits of the year, the month, the day and so on, as in 20250131. */
    DIGITS,
    /** A spreadsheet's days since the end of 1899. */
    SERIAL,
    /** The column had no numbers. One is read in whichever way gives a likely time. */
    ANY
  }

  private static final LocalDateTime SERIAL_ZERO = LocalDateTime.of(1899, 12, 30, 0, 0);

  public TimeFormat {
    Objects.requireNonNull(order);
    Objects.requireNonNull(numbers);
    Objects.requireNonNull(zone);
  }

  /** The cell's time, or null if it holds none. */
  public Moment read(Object cell) {
    if (cell instanceof java.sql.Timestamp time) {
      return Moment.of(time.toInstant());
    }
    if (cell instanceof Instant time) {
      return Moment.of(time);
    }
    double number = numberIn(cell);
    if (Double.isNaN(number)) {
      return TimeText.parse(Cells.text(cell), order);
    }
    Moment time = ofNumber(number);
    return time == null && number != 0 ? ofNumber(number, Numbers.ANY) : time;
  }

  /** The number in a cell that may hold a time, or NaN. */
  public static double numberIn(Object cell) {
    if (cell instanceof Number) {
      return Cells.number(cell, false);
    }
    String text = Cells.text(cell);
    return text.indexOf(':') >= 0 || text.indexOf('/') >= 0 || text.indexOf('-', 1) >= 0
        ? Double.NaN
        : Cells.number(text, text.indexOf(',') >= 0 && text.indexOf(',') == text.lastIndexOf(','));
  }

  /** The time that a number stands for, or null. */
  public Moment ofNumber(double number) {
    return ofNumber(number, numbers);
  }

  /** Whether seconds or smaller units since 1970 lie from 1998 to 2042. */
  public static boolean isRecentEpoch(double number) {
    double seconds = (double) epochMicros(number) / 1e6;
    return seconds > 9e8 && seconds < 2.3e9;
  }

  /** Whether a cell that is read as seconds of 1970 would be a date in digits too. */
  public boolean mayMisread(Object cell) {
    double number = numbers == Numbers.EPOCH ? numberIn(cell) : Double.NaN;
    return number >= 19_900_101 && number < 2.1e7 && ofNumber(number, Numbers.DIGITS) != null;
  }

  private static Moment ofAny(double number) {
    Moment digits = number > 1e9 && number < 2e9 ? null : ofNumber(number, Numbers.DIGITS);
    if (digits != null) {
      return digits;
    }
    if (number >= 30_000 && number <= 60_000) {
      return ofSerial(number);
    }
    return number <= 0 || (number >= 1e8 && (double) epochMicros(number) < 4e15)
        ? ofNumber(number, Numbers.EPOCH)
        : null;
  }

  private static Moment ofNumber(double number, Numbers kind) {
    return switch (kind) {
      case ANY -> ofAny(number);
      case EPOCH ->
          Math.abs(number) < 9e18
              ? Moment.of(
                  Instant.EPOCH.plus(epochMicros(number), java.time.temporal.ChronoUnit.MICROS))
              : null;
      case DIGITS ->
          number >= 1e16 && number < 1e17
              ? ofMillis((long) number)
              : number == Math.rint(number) && number > 0 && number < 1e14
                  ? ofDigits((long) number)
                  : null;
      case SERIAL -> number >= 1 && number < 1e6 ? ofSerial(number) : null;
    };
  }

  public static long epochMicros(double number) {
    double size = Math.abs(number);
    return Math.round(
        size < 1e11
            ? number * 1e6
            : size < 1e14 ? number * 1e3 : size < 1e17 ? number : number / 1e3);
  }

  private static Moment ofSerial(double days) {
    LocalDateTime time = SERIAL_ZERO.plusSeconds(Math.round(days * 86_400));
    return new Moment(
        time.toLocalDate(), days == Math.rint(days) ? null : time.toLocalTime(), null);
  }

  /** A double keeps seventeen digits only to 2 ms, so 59.999 may have become 60.000. */
  private static Moment ofMillis(long digits) {
    long kept = digits % 100_000 == 60_000 ? digits - 1 : digits;
    Moment time = ofDigits(kept / 1000);
    return time == null
        ? null
        : new Moment(time.day(), time.clock().withNano((int) (kept % 1000) * 1_000_000), null);
  }

  /**
   * Whether six digits can be a year and its month. Others may be a year and its week, or a short
   * year's day.
   */
  public static boolean isMonth(double digits) {
    return digits >= 190_000 && digits < 210_000 && digits % 100 >= 1 && digits % 100 <= 12;
  }

  private static Moment ofDigits(long digits) {
    if (digits >= 100_000 && digits < 400_000 && !isMonth((double) digits)) {
      boolean week =
          digits >= 190_000 && digits < 210_000 && digits % 100 >= 1 && digits % 100 <= 53;
      return week ? new Moment(null, null, null) : ofDigits(20_000_000 + digits);
    }
    // Eight digits that begin with no likely century are a short year and an hour, as in 25013114.
    long century = digits / 1_000_000;
    long full =
        century >= 10 && century < 100 && century != 19 && century != 20
            ? 2_000_000_000L + digits
            : digits;
    int length = Long.toString(full).length();
    if (length < 6 || length % 2 == 1) {
      return null;
    }
    int[] parts = {0, 0, 1, 0, 0, 0};
    for (int i = length / 2 - 2; i > 0; i--, full /= 100) {
      parts[i] = (int) (full % 100);
    }
    if (full < 1900 || full > 2099) {
      return null;
    }
    try {
      LocalDateTime time =
          LocalDateTime.of((int) full, parts[1], parts[2], parts[3], parts[4], parts[5]);
      return new Moment(
          length > 6 ? time.toLocalDate() : null, length > 8 ? time.toLocalTime() : null, null);
    } catch (DateTimeException e) {
      return null;
    }
  }

  public ZoneId zoneId() {
    return ZoneId.of(zone, ZoneId.SHORT_IDS);
  }

  /** A zone as Java writes it. Spark also takes offsets with single digits, as in GMT+8:00. */
  public static String zoneOf(String setting) {
    return setting
        .replaceFirst("([-+])(\\d):", "$10$2:")
        .replaceFirst("([-+]\\d\\d):(\\d)$", "$1:0$2");
  }

  /**
   * As {@link #read}, for a cell that must hold a time; anything else is an
   * IllegalArgumentException.
   */
  public Moment require(Object cell, String column) {
    Moment time = read(cell);
    if (time == null) {
      throw new BadInputException(
          "Column %s holds %s, which is not a time, or whose day and month are in doubt. Write it as 2025-01-31 14:30:00.",
          Cells.quote(column), Cells.quote(cell));
    }
    return time;
  }
}
