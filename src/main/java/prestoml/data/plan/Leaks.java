package prestoml.data.plan;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import prestoml.parse.Cells;
import prestoml.util.Text;

/** Finds columns that give the outcome away, from each feature's range at each stage. */
final class Leaks {
  /** A separation is reported when chance would produce it less often than this. */
  private static final double LOG_CHANCE = Math.log(1e-9);

  private final List<String> stages;
  private final double[] rows;
  private final String drop;
  private final Map<String, String> warnings = new LinkedHashMap<>();

  /** One feature in some rows. */
  record Side(double rows, double nonzero, double min, double max) implements Serializable {
    static final Side EMPTY = new Side(0, 0, Double.POSITIVE_INFINITY, Double.NEGATIVE_INFINITY);

    static Side constant(double rows, double value) {
      return rows == 0 ? EMPTY : new Side(rows, value == 0 ? 0 : rows, value, value);
    }

    static Side indicator(double rows, double set) {
      return constant(set, 1).plus(constant(rows - set, 0));
    }

    Side plus(Side other) {
      return new Side(
          rows + other.rows,
          nonzero + other.nonzero,
          Math.min(min, other.min),
          Math.max(max, other.max));
    }
  }

  /**
   * {@code rows} has how many stopped at each stage, and {@code drop} is the setting that leaves a
   * column out.
   */
  Leaks(List<String> stages, double[] rows, String drop) {
    this.stages = stages;
    this.rows = rows;
    this.drop = drop;
  }

  /** Checks an amount with its gaps filled, and whether it is missing. */
  void checkAmount(ColumnPlan.Numbers column, Tallies.Amount amount) {
    check(
        column.source().name(),
        stage -> amount.known[stage].plus(Side.constant(amount.missing[stage], column.mean())));
    check(column.source().name(), stage -> Side.indicator(rows[stage], amount.missing[stage]));
  }

  private void check(String column, IntFunction<Side> byStage) {
    for (int k = stages.size() - 1; k > 0; k--) {
      check(
          column,
          k,
          IntStream.range(0, k).mapToObj(byStage).reduce(Side.EMPTY, Side::plus),
          IntStream.range(k, stages.size()).mapToObj(byStage).reduce(Side.EMPTY, Side::plus));
    }
  }

  /** Only a level that lies wholly on one side of a boundary can separate it. */
  void checkLevels(String column, Collection<LevelCounts.Level> levels) {
    for (int k = stages.size() - 1; k > 0; k--) {
      double before = Arrays.stream(rows, 0, k).sum();
      double reached = Arrays.stream(rows, k, rows.length).sum();
      for (LevelCounts.Level level : levels) {
        if (level.firstStage >= k) {
          check(column, k, Side.constant(before, 0), Side.indicator(reached, (double) level.rows));
        } else if (level.lastStage < k) {
          check(column, k, Side.indicator(before, (double) level.rows), Side.constant(reached, 0));
        }
      }
    }
  }

  private void check(String column, int stage, Side before, Side reached) {
    if (separates(before, reached)) {
      warnings.putIfAbsent(
          column,
          Text.format(
              "Column %s gives away which rows reached %s. If it is known only afterwards, the model will fail on new rows: leave it out with %s.",
              Cells.quote(column), Cells.quote(stages.get(stage)), drop));
    }
  }

  /**
   * The two sides' ranges do not overlap, or the feature is nonzero only in rows that reached the
   * stage.
   */
  private static boolean separates(Side before, Side reached) {
    double logShare = Math.log(reached.rows / (before.rows + reached.rows));
    boolean apart = before.max < reached.min || reached.max < before.min;
    return before.rows > 0
        && (apart ? reached.rows * logShare : before.nonzero == 0 ? reached.nonzero * logShare : 0)
            < LOG_CHANCE;
  }

  /** One for each such column. */
  Collection<String> warnings() {
    return warnings.values();
  }
}
