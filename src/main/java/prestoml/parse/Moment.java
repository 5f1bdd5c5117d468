package prestoml.parse;

import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;

/**
 * A time as a cell states it.
 *
 * @param day null if the cell names no one day, as with a month or a time of day
 * @param clock null if it has only a date
 * @param zone null if it names none
 */
public record Moment(LocalDate day, LocalTime clock, ZoneId zone) {
  static Moment of(Instant instant) {
    LocalDateTime time = LocalDateTime.ofInstant(instant, ZoneOffset.UTC);
    return new Moment(time.toLocalDate(), time.toLocalTime(), ZoneOffset.UTC);
  }

  /** Whether this is what databases write for never: the start of 1970, or a year far off. */
  public boolean isPlaceholder() {
    return day != null
        && (day.getYear() <= 1900
            || day.getYear() >= 2999
            || day.toEpochDay() == 0
            || day.toEpochDay() == -1);
  }

  public boolean isWholeHour() {
    return clock != null && clock.toNanoOfDay() % 3_600_000_000_000L == 0;
  }

  /**
   * What calendars and clocks in a zone showed then. It keeps its offset, since an hour may come
   * twice.
   */
  public Moment in(ZoneId local) {
    if (zone == null || day == null || clock == null) {
      return this;
    }
    ZonedDateTime time = ZonedDateTime.of(day, clock, zone).withZoneSameInstant(local);
    return new Moment(time.toLocalDate(), time.toLocalTime(), time.getOffset());
  }

  /** Microseconds since 1970, in {@code local} unless it has its own zone. There must be a day. */
  public long micros(ZoneId local) {
    ZonedDateTime time =
        ZonedDateTime.of(
            day, clock == null ? LocalTime.MIDNIGHT : clock, zone == null ? local : zone);
    return time.toEpochSecond() * 1_000_000 + time.getNano() / 1000;
  }
}
