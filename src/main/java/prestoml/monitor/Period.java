package prestoml.monitor;

import java.time.DayOfWeek;
import java.time.LocalDate;
import java.time.YearMonth;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;
import prestoml.data.Table;
import prestoml.parse.Cells;
import prestoml.report.DateSpan;
import prestoml.spark.sql.Schemas;

/** A length of time by which rows are split. */
enum Period {
  DAY,
  WEEK,
  MONTH;

  /** A chart over time has about so many points at most. */
  private static final int MOST_POINTS = 100;

  /**
   * Empty if the word is no period, or names a column of the table other than that of its times.
   */
  static Optional<Period> of(String word, Table table, Optional<String> time) {
    boolean isColumn =
        Schemas.find(table.data().schema(), word).isPresent()
            && time.filter(word::equalsIgnoreCase).isEmpty();
    return Arrays.stream(values())
        .filter(own -> !isColumn && own.word().equalsIgnoreCase(word))
        .findFirst();
  }

  /** The shortest that suits a chart of these dates. */
  static Period forChart(DateSpan dates) {
    long days =
        ChronoUnit.DAYS.between(LocalDate.parse(dates.first()), LocalDate.parse(dates.last()));
    return days < MOST_POINTS ? DAY : days < 7 * MOST_POINTS ? WEEK : MONTH;
  }

  String word() {
    return name().toLowerCase(Locale.ROOT);
  }

  /** A week is called by its Monday, and a month as in 2025-01. */
  String containing(String date) {
    if (this == DAY || date.equals(Cells.MISSING)) {
      return date;
    }
    LocalDate day = LocalDate.parse(date);
    return this == WEEK ? day.with(DayOfWeek.MONDAY).toString() : YearMonth.from(day).toString();
  }
}
