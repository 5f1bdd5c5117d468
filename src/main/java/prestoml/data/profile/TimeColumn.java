package prestoml.data.profile;

import java.time.Instant;
import java.time.LocalDate;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.spark.sql.types.Metadata;
import prestoml.data.OptionName;
import prestoml.parse.CellSource;
import prestoml.parse.Cells;
import prestoml.parse.LevelSource;
import prestoml.parse.Moment;
import prestoml.parse.TimeFormat;
import prestoml.spark.sql.Marks;
import prestoml.util.BadInputException;

/** A column's cells as times. */
public record TimeColumn(Profile profile, String name) {
  public static final String ZONE_ADVICE =
      "Write an offset such as +05:30, or a name such as Asia/Kolkata.";

  private TimeTally tally() {
    return profile.of(name).times;
  }

  /** Whether every cell is missing, zero or a time. */
  public boolean holdsTimes() {
    TimeTally tally = tally();
    return tally.isReadable()
        && (tally.numbers == 0
            ? tally.texts > 0
            : tally.numbersLookLikeTimes(name, profile.of(name).distinct()));
  }

  /** As the user says, as the cells show, or as the other columns all show. */
  private TimeFormat.Order order() {
    if (profile.table().dateOrder() != TimeFormat.Order.UNKNOWN) {
      return profile.table().dateOrder();
    }
    if (tally().shownOrder() != TimeFormat.Order.UNKNOWN
        || tally().stray(TimeFormat.Order.UNKNOWN).isEmpty()) {
      return tally().shownOrder();
    }
    List<TimeFormat.Order> shown =
        profile.names().stream()
            .map(column -> profile.of(column).times.shownOrder())
            .filter(order -> order != TimeFormat.Order.UNKNOWN)
            .distinct()
            .toList();
    return shown.size() == 1 ? shown.get(0) : TimeFormat.Order.UNKNOWN;
  }

  /** Empty unless the reading takes every cell. */
  public Optional<TimeFormat> readingIfSure() {
    return tally().stray(order()).isPresent()
        ? Optional.empty()
        : Optional.of(tally().reading(order(), tally().kindOfNumbers()));
  }

  /**
   * As a model's {@code inputs} read the column, else as the journeys' starts were read, else
   * {@link #readingIfSure}.
   */
  public Optional<TimeFormat> readingBy(List<CellSource> inputs) {
    Metadata marks = profile.table().data().schema().apply(name).metadata();
    return inputs.stream()
        .flatMap(
            input ->
                Stream.ofNullable(
                    input instanceof LevelSource own && own.column().equals(name)
                        ? own.times()
                        : null))
        .findFirst()
        .or(
            () ->
                marks.contains(Marks.START)
                    ? Optional.of(reading(TimeFormat.Order.of(marks.getString(Marks.START))))
                    : readingIfSure());
  }

  /** How the times are written. A cell that is no time, or is in doubt, is refused. */
  public TimeFormat reading() {
    return checked(tally().reading(order(), tally().kindOfNumbers()));
  }

  /** The same, in the {@code usual} order unless the user or the cells say otherwise. */
  public TimeFormat reading(TimeFormat.Order usual) {
    return checked(tally().reading(order(usual), tally().kindOfNumbers()));
  }

  private TimeFormat.Order order(TimeFormat.Order usual) {
    // A few dates with the year first also read with the day first.
    boolean stays =
        usual == TimeFormat.Order.YEAR_FIRST
            && profile.table().dateOrder() == TimeFormat.Order.UNKNOWN
            && tally().stray(usual).isEmpty();
    return stays || order() == TimeFormat.Order.UNKNOWN ? usual : order();
  }

  /** What leaves the dates open, to follow "whose". */
  public String ambiguity() {
    return tally().yearMayBeFirst()
        ? "year may be first or last"
        : "day and month could be each other";
  }

  /** The same in a table to be scored, where what the cells leave open is as it was in training. */
  TimeFormat reading(TimeFormat trained) {
    boolean shown = tally().numbersLookLikeTimes("date", 0);
    if (trained.numbers() == TimeFormat.Numbers.ANY
        && !shown
        && tally().numbers > 0
        && trained.ofNumber(tally().number()) != null) {
      return checked(
          new TimeFormat(order(trained.order()), tally().kindOfNumbers(), trained.zone()));
    }
    if (tally().numbers > 0 && !shown && tally().kindOfNumbers() != trained.numbers()) {
      throw profile.fault(
          name, Cells.level(tally().number()), "but the model was fitted on times there.");
    }
    boolean asTrained =
        !shown
            || trained.numbers() == TimeFormat.Numbers.ANY
            || (trained.numbers() == TimeFormat.Numbers.EPOCH
                && tally().number() > 1e9
                && tally().number() < 2e9);
    return checked(
        new TimeFormat(
            order(trained.order()),
            asTrained ? trained.numbers() : tally().kindOfNumbers(),
            trained.zone()));
  }

  private TimeFormat checked(TimeFormat format) {
    Optional<String> stray = tally().stray(format.order());
    if (stray.isEmpty()) {
      return format;
    }
    if (format.order() == TimeFormat.Order.UNKNOWN && tally().isReadable()) {
      String advice = ". Give " + profile.spell(OptionName.DATE_ORDER) + ".";
      throw profile.fault(name, stray.get(), "whose " + ambiguity() + advice);
    }
    throw profile.fault(
        name,
        noTime().orElse(stray.get()),
        unknownZone()
            .map(
                zone ->
                    "whose zone " + Cells.quote(zone) + " is unknown or ambiguous. " + ZONE_ADVICE)
            .orElse("which is not a time like the others. Write it as 2025-01-31 14:30:00."));
  }

  /** A stray cell that is no time at all, if one is known. */
  private Optional<String> noTime() {
    TimeFormat any = tally().reading(TimeFormat.Order.UNKNOWN, TimeFormat.Numbers.EPOCH);
    return Stream.of(TimeFormat.Order.DAY_FIRST, TimeFormat.Order.MONTH_FIRST)
        .flatMap(order -> tally().stray(order).stream())
        .filter(cell -> any.read(cell) == null)
        .findFirst();
  }

  /** The parts that the times have. */
  public List<LevelSource.Part> parts(TimeFormat reading) {
    Moment example = tally().numbers == 0 ? null : reading.ofNumber(tally().number());
    boolean day = tally().anyDay || (example != null && example.day() != null);
    boolean clock =
        tally().anyClock
            || (example != null && (example.clock() != null || !profile.of(name).withPoint.whole));
    return Stream.of(LevelSource.Part.values())
        .filter(part -> part == LevelSource.Part.HOUR ? clock : day)
        .toList();
  }

  /** Whether there are times, and they are mere dates, or dates that were given a midnight. */
  public boolean lacksHours(TimeFormat reading) {
    return tally().texts + tally().numbers > 0
        && (!parts(reading).contains(LevelSource.Part.HOUR) || tally().isMostlyMidnight());
  }

  /** What a cell ends in that would be a time without that, as one in a zone that is not known. */
  public Optional<String> unknownZone() {
    TimeFormat any = tally().reading(TimeFormat.Order.DAY_FIRST, TimeFormat.Numbers.ANY);
    return noTime()
        .filter(
            cell ->
                cell.matches(".*:\\d\\d.*\\h\\p{Lu}{2,5}")
                    && any.read(cell.replaceFirst("\\h\\p{Lu}+$", "")) != null)
        .map(cell -> cell.replaceFirst(".*\\h", ""));
  }

  /** The latest time, in microseconds. */
  public long latest(TimeFormat reading) {
    return tally()
        .latest(reading)
        .orElseThrow(
            () ->
                new BadInputException(
                    "Column %s must hold whole dates, but has only months or times of day.",
                    Cells.quote(name)));
  }

  /** The date of the latest time, if all are whole dates and there is one. */
  Optional<LocalDate> lastDate(TimeFormat reading) {
    return tally().latest(reading).stream()
        .filter(micros -> micros > Long.MIN_VALUE)
        .mapToObj(
            micros ->
                LocalDate.ofInstant(
                    Instant.EPOCH.plus(micros, ChronoUnit.MICROS), reading.zoneId()))
        .findFirst();
  }

  /** What was guessed of the spelling, to follow "times". */
  public String spelling(TimeFormat reading) {
    if (tally().numbers == 0) {
      return switch (reading.order()) {
        case UNKNOWN -> "";
        case DAY_FIRST -> " with the day first";
        case MONTH_FIRST -> " with the month first";
        case YEAR_FIRST -> " with the year first";
      };
    }
    double size = tally().number();
    String unit = size < 1e11 ? "" : size < 1e14 ? "milli" : size < 1e17 ? "micro" : "nano";
    return switch (reading.numbers()) {
      case DIGITS -> " in digits, year first";
      case SERIAL -> " in a spreadsheet's days";
      case EPOCH, ANY -> " in epoch " + unit + "seconds";
    };
  }

  /** Whether the column has only flags and empty cells. */
  public boolean holdsFlags() {
    Map<String, Long> levels = profile.of(name).levels;
    return levels != null
        && levels.keySet().stream().allMatch(level -> Cells.isFlagOrMissing(level, false));
  }

  public boolean holdsOnlyNumbers() {
    return tally().texts == 0;
  }
}
