package prestoml.model;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.LongStream;
import prestoml.feature.Domain;
import prestoml.feature.FeatureMap;
import prestoml.parse.Cells;
import prestoml.parse.LevelSource;
import prestoml.util.Features;
import prestoml.util.Text;

/**
 * Encodes rows that come one by one, and logs a warning, once, of each way in which they differ
 * from the training rows. Thread-safe: a run that threads share may be counted short.
 */
public final class RowWatch implements Serializable {
  /** So many rows on end must lack a value, since rows that lack one often come together. */
  private static final int LEAST_RUN = 100;

  private final FeatureMap features;
  private final Check[] checks;

  /** A test of the inputs' values, with the columns' cells. */
  private interface Symptom extends Serializable {
    boolean shows(Object[] values, IntFunction<Object> cells);
  }

  /** A symptom counts once so many rows on end show it. */
  private static final class Check implements Serializable {
    final Symptom symptom;
    final long needed;
    final String warning;
    transient int run;
    transient volatile boolean warned;

    Check(Symptom symptom, long needed, String warning) {
      this.symptom = symptom;
      this.needed = needed;
      this.warning = warning;
    }

    void see(Object[] values, IntFunction<Object> cells) {
      if (!warned && symptom.shows(values, cells)) {
        if (++run >= needed) {
          warn();
        }
      } else if (run != 0) {
        run = 0;
      }
    }

    private synchronized void warn() {
      if (!warned) {
        warned = true;
        System.getLogger("prestoml").log(System.Logger.Level.WARNING, warning);
      }
    }
  }

  /** {@code gaps} are as in {@link SeenRows#gaps}. */
  public RowWatch(FeatureMap features, Map<String, Double> gaps) {
    this.features = features;
    List<Check> all = new ArrayList<>();
    for (Domain.Gaps own : Domain.Gaps.of(features, gaps)) {
      LongStream.iterate(LEAST_RUN, run -> run <= 100 * LEAST_RUN, run -> 10 * run)
          .filter(run -> own.isSurprisedBy(run / 4, run / 4))
          .findFirst()
          .ifPresent(run -> all.add(emptied(own, run)));
      if (own.source() instanceof LevelSource time && time.times() != null) {
        all.add(misread(time));
      }
    }
    for (Domain domain : features.domains()) {
      if (domain instanceof Domain.Hours own) {
        all.add(hourless(own));
      } else if (domain instanceof Domain.Numbers own && own.isPlaceholder(0)) {
        all.add(zeroed(own));
      } else if (domain instanceof Domain.Days own) {
        all.add(old(own));
      } else if (domain instanceof Domain.Order own) {
        all.add(reversed(own));
      }
    }
    checks = all.toArray(Check[]::new);
  }

  private Check zeroed(Domain.Numbers numbers) {
    int input = features.position(numbers.source());
    return new Check(
        (values, cells) -> numbers.isPlaceholder((Double) values[input]),
        LEAST_RUN,
        numbers.warning());
  }

  private Check reversed(Domain.Order order) {
    int from = features.position(order.elapsed().from());
    int to = features.position(order.elapsed().to());
    return new Check(
        (values, cells) -> order.isBrokenBy((Double) values[to] - (Double) values[from]),
        1,
        order.warning());
  }

  private Check emptied(Domain.Gaps gaps, long run) {
    int input = features.position(gaps.source());
    return new Check(
        (values, cells) -> Domain.Gaps.isGap(values[input]),
        run,
        Text.format(
            "Column %s is missing in %,d rows on end%s.",
            Cells.quote(gaps.source().column()), run, gaps.inTraining()));
  }

  private Check hourless(Domain.Hours hours) {
    LevelSource hour = hours.source();
    int column = features.columns().indexOf(hour.column());
    int input = features.position(hour);
    return new Check(
        (values, cells) ->
            values[input].equals(Cells.MISSING)
                ? !Cells.isMissingNumber(cells.apply(column))
                : values[input].equals("00")
                    && hour.times().read(cells.apply(column)).isWholeHour(),
        LEAST_RUN,
        hours.warning());
  }

  private Check misread(LevelSource time) {
    int column = features.columns().indexOf(time.column());
    return new Check(
        (values, cells) -> time.times().mayMisread(cells.apply(column)),
        1,
        Text.format(
            "Column %s has numbers such as 20250131, which this model reads as seconds since 1970. If they are dates, write them as 2025-01-31.",
            Cells.quote(time.column())));
  }

  private Check old(Domain.Days days) {
    String from = days.old().toString();
    int input = features.position(days.source());
    // The text of a missing date sorts before any date.
    return new Check(
        (values, cells) -> from.compareTo((String) values[input]) <= 0, 1, days.warning());
  }

  /** As {@link FeatureMap#values}. */
  public Object[] values(IntFunction<Object> cells) {
    Object[] values = features.values(cells);
    for (Check check : checks) {
      check.see(values, cells);
    }
    return values;
  }

  /** As {@link FeatureMap#encode(IntFunction)}. */
  public Features encode(IntFunction<Object> cells) {
    return features.encode(values(cells), features.offset(cells));
  }
}
