package prestoml.events;

import java.io.Serializable;
import java.time.LocalDate;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import prestoml.data.ColumnBatch;
import prestoml.data.ColumnBatches;
import prestoml.data.OptionName;
import prestoml.data.Table;
import prestoml.data.plan.StrayDates;
import prestoml.data.profile.Profile;
import prestoml.parse.Moment;
import prestoml.spark.exec.ByteJobs;
import prestoml.util.Text;

/** Where a log ends if a few events that a wrong clock has dated long after it are set aside. */
record LogEnd(long micros, String warning) {
  // So many events are few, in a log of at least so many.
  private static final int FEW = 3;
  private static final int LEAST_EVENTS = 100;

  private static final int LEAST_GAP = 7;

  /** By day, the number of times and the latest of them. */
  private record Days(TreeMap<String, long[]> tallies) implements Serializable {
    void add(String day, long count, long latest) {
      tallies.merge(
          day,
          new long[] {count, latest},
          (one, other) -> new long[] {one[0] + other[0], Math.max(one[1], other[1])});
    }

    void add(ColumnBatch batch, Clock clock) {
      for (int column = 0; column < clock.readings().length; column++) {
        Object[] cells = batch.cells(column);
        int[] counts = batch.counts(column);
        for (int code = 0; code < cells.length && clock.readings()[column] != null; code++) {
          long time = clock.micros(column, cells[code]);
          LocalDate day = LocalDate.ofEpochDay(Math.floorDiv(time, Clock.DAY));
          if (time != Clock.NEVER && !new Moment(day, null, null).isPlaceholder()) {
            add(day.toString(), counts[code], time);
          }
        }
      }
    }

    Days merge(Days other) {
      other.tallies.forEach((day, own) -> add(day, own[0], own[1]));
      return this;
    }
  }

  /**
   * One job. Strays follow a gap longer than the {@code window}, so no earlier journey has them.
   */
  static Optional<LogEnd> beforeStrays(
      Table table, List<String> columns, Clock clock, long window) {
    Days days;
    try (ColumnBatches batches = Profile.batches(table, columns)) {
      days =
          ByteJobs.aggregate(
              batches.rdd(),
              Days.class,
              () -> new Days(new TreeMap<>()),
              (sum, batch) -> sum.add(batch, clock),
              Days::merge);
    }
    Map<String, Double> weights = new HashMap<>();
    days.tallies.forEach((day, own) -> weights.put(day, (double) own[0]));
    boolean large = weights.values().stream().mapToDouble(count -> count).sum() >= LEAST_EVENTS;
    return StrayDates.find(weights, large ? FEW : 0, Math.max(LEAST_GAP, window / Clock.DAY + 1))
        .map(
            gap ->
                new LogEnd(
                    days.tallies.get(gap.last())[1],
                    Text.format(
                        "Beware: the log has %,d {time|times} of %s or later, though all others end on %s. A wrong clock is assumed, so the log ends with those others; %s overrules that.",
                        days.tallies.tailMap(gap.first()).values().stream()
                            .mapToLong(own -> own[0])
                            .sum(),
                        gap.first(),
                        gap.last(),
                        table.spell(OptionName.LOG_END))));
  }
}
