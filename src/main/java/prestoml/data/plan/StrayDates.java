package prestoml.data.plan;

import java.time.LocalDate;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import prestoml.parse.Cells;
import prestoml.util.Text;

/** Finds a few rows that are dated long after all others, as a wrong clock leaves them. */
public final class StrayDates {
  private static final double MOST_SHARE = 0.002;

  /** They follow a gap of over so many days, which is also over twice any gap among the others. */
  private static final int LEAST_GAP = 3;

  private StrayDates() {}

  /** {@code weights} are by date. */
  public static Optional<String> warning(String column, Map<String, Double> weights) {
    return find(weights, 0, LEAST_GAP)
        .map(
            gap ->
                Text.format(
                    "Column %s has a few rows of %s or later, though all others end on %s. The model takes its rows to end with those few, so the days between get no forecast, and a refresh takes them for seen. If a wrong clock did that, mend or remove the rows.",
                    Cells.quote(column), gap.first, gap.last));
  }

  /** The date of the last rows that are no strays, and that of the first that are. */
  public record Gap(String last, String first) {}

  /**
   * Strays of so much {@code weight} count as few in any table. They follow over {@code leastGap}
   * days.
   */
  public static Optional<Gap> find(Map<String, Double> weights, double weight, long leastGap) {
    List<String> dates =
        weights.keySet().stream().filter(date -> !date.equals(Cells.MISSING)).sorted().toList();
    double total = dates.stream().mapToDouble(weights::get).sum();
    double few = Math.max(weight, MOST_SHARE * total);
    double later = total;
    long longest = 0;
    for (int i = 1; i < dates.size(); i++) {
      later -= weights.get(dates.get(i - 1));
      long gap =
          ChronoUnit.DAYS.between(LocalDate.parse(dates.get(i - 1)), LocalDate.parse(dates.get(i)));
      if (later <= few && gap > Math.max(leastGap, 2 * longest)) {
        return Optional.of(new Gap(dates.get(i - 1), dates.get(i)));
      }
      longest = later > few && total - later > few ? Math.max(longest, gap) : longest;
    }
    return Optional.empty();
  }
}
