package prestoml.feature;

import java.io.Serializable;
import java.time.LocalDate;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import prestoml.parse.CellSource;
import prestoml.parse.Cells;
import prestoml.parse.Elapsed;
import prestoml.parse.LevelSource;
import prestoml.parse.NumberSource;
import prestoml.parse.TokenSource;
import prestoml.util.Text;

/** What a model saw of one input in training. */
public sealed interface Domain extends Serializable {
  CellSource source();

  /**
   * Numbers from {@code low} to {@code high}, which are infinite if they are not known.
   *
   * @param fill what stands in for a missing number
   * @param fillName what that is, such as the median
   * @param flagsMissing whether the model has learnt what a missing number means
   */
  record Numbers(
      NumberSource source,
      double low,
      double high,
      double fill,
      String fillName,
      boolean flagsMissing)
      implements Domain {
    /** Whether a value is such as stands in for a lost one, and training never had. */
    public boolean isPlaceholder(double value) {
      return (value == 0 || value == -1) && value < low;
    }

    /** For a column that holds nothing else. */
    public String warning() {
      return Text.format(
          "Column %s holds only 0 or -1, but was at least %s in training. If its values were lost, leave the cells empty.",
          Cells.quote(source.name()), Cells.level(low));
    }
  }

  /**
   * The levels that pass {@code seen}, which is null only while a column is being profiled. Others
   * in up to the share {@code usualUnseen} of the rows are no surprise.
   */
  record Levels(LevelSource source, LevelTest seen, double usualUnseen) implements Domain {
    public Levels(LevelSource source, LevelTest seen) {
      this(source, seen, 0);
    }
  }

  /** Days up to {@code last}. From {@code old} on, the model is out of date. */
  record Days(LevelSource source, LocalDate last, LocalDate old) implements Domain {
    /** For rows that are that late. */
    public String warning() {
      return Text.format(
          "The model is old: its training rows end on %s, and column %s has rows of %s or later. The rate may have moved since. Refresh the model, or train anew.",
          last, Cells.quote(source.column()), old);
    }
  }

  /** Days between two times, of which training had none under {@code least}, which is at most 0. */
  record Order(Elapsed elapsed, double least) implements Domain {
    @Override
    public CellSource source() {
      return elapsed.from();
    }

    /** Beyond the training range by a day, and by as much again as that reached below zero. */
    public boolean isBrokenBy(double days) {
      return days <= 2 * least - 1;
    }

    public String warning() {
      return Text.format(
          "Column %s has dates after the rows' own time, %s, by more than in training. If they were not known at that time, the scores are wrong.",
          Cells.quote(elapsed.from().column()), Cells.quote(elapsed.to().column()));
    }
  }

  /** Times of day that varied. */
  record Hours(LevelSource source) implements Domain {
    /** For times that have been cut to dates. */
    public String warning() {
      return "Column "
          + Cells.quote(source.column())
          + " had hours in training, and has none now, or only midnight. If its times were cut to dates, the hour's effect is lost.";
    }
  }

  /** The share of the rows that lacked a value; NaN if that is not known. */
  record Gaps(CellSource source, double share) implements Domain {
    /** Chance gives a change less often than once in e to this power. */
    private static final double SURPRISE = 14;

    /** Stands in for a share that is not known. */
    private static final double MOST_SHARE = 0.7;

    /** Of each column of plain values. {@code shares} are by column. */
    public static List<Gaps> of(FeatureMap features, Map<String, Double> shares) {
      Map<String, Gaps> gaps = new LinkedHashMap<>();
      for (CellSource input : features.inputs()) {
        boolean hour = input instanceof LevelSource own && own.part() == LevelSource.Part.HOUR;
        if (!input.readsVectors() && !(hour && gaps.containsKey(input.column()))) {
          gaps.put(
              input.column(), new Gaps(input, shares.getOrDefault(input.column(), Double.NaN)));
        }
      }
      return List.copyOf(gaps.values());
    }

    /** Whether an input's value stands for none. */
    public static boolean isGap(Object value) {
      // The first character spares most levels a comparison.
      return value instanceof Double number
          ? number.isNaN()
          : value instanceof String level
              ? level.startsWith("(") && level.equals(Cells.MISSING)
              : value.equals(TokenSource.NONE);
    }

    /** Whether so many gaps are far more than before, and beyond chance. */
    public boolean isSurprisedBy(long missing, long rows) {
      double now = (double) missing / (double) rows;
      double before = Double.isNaN(share) ? MOST_SHARE : Math.max(1e-4, share);
      double divergence =
          now * Math.log(now / before)
              + (now < 1 ? (1 - now) * Math.log((1 - now) / (1 - before)) : 0);
      return (Double.isNaN(share)
              ? missing == rows
              : now - before >= 0.1 && (now >= 2 * before || 4 * (1 - now) <= 1 - before))
          && (double) rows * divergence > SURPRISE;
    }

    /** To follow what the new rows are like. */
    public String inTraining() {
      return Double.isNaN(share)
          ? ""
          : share == 0
              ? ", and never was in training"
              : ", against " + Text.share(share) + " in training";
    }
  }

  /** A test that executors can make. */
  interface LevelTest extends Predicate<String>, Serializable {}
}
