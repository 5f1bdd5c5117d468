package prestoml.report;

import java.util.Collection;
import java.util.List;
import prestoml.parse.Cells;

/** The first and the last date of some rows, as in 2025-01-31. */
public record DateSpan(String first, String last) {
  /** Null unless one of these levels of a date is present. */
  public static DateSpan of(Collection<String> dates) {
    List<String> sorted =
        dates.stream().filter(date -> !date.equals(Cells.MISSING)).sorted().toList();
    return sorted.isEmpty() ? null : new DateSpan(sorted.get(0), sorted.get(sorted.size() - 1));
  }

  /** To follow "rows". Empty for null. */
  static String text(DateSpan span) {
    return span == null
        ? ""
        : span.first.equals(span.last)
            ? " of " + span.first
            : " from " + span.first + " to " + span.last;
  }
}
