package prestoml.feature;

import java.io.Serializable;
import java.time.LocalDate;
import java.util.function.Predicate;
import prestoml.parse.CellSource;
import prestoml.parse.Cells;
import prestoml.parse.LevelSource;
import prestoml.parse.NumberSource;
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
      implements Domain {}

  /** The levels that pass {@code seen}, which is null only while a column is being profiled. */
  record Levels(LevelSource source, LevelTest seen) implements Domain {}

  /** Days up to {@code last}. From {@code old} on, the model is out of date. */
  record Days(LevelSource source, LocalDate last, LocalDate old) implements Domain {
    /** For rows that are that late. */
    public String warning() {
      return Text.format(
          "The model is old: its training rows end on %s, and column %s has rows of %s or later. The rate may have moved since. Refresh the model, or train anew.",
          last, Cells.quote(source.column()), old);
    }
  }

  /** A test that executors can make. */
  interface LevelTest extends Predicate<String>, Serializable {}
}
