package prestoml.data.plan;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import prestoml.parse.Cells;
import prestoml.util.Text;

/**
 * Finds columns that give the outcome away, by how nearly each separates the rows that reached a
 * stage from the others. docs/how-to/leaks.md has the rules.
 */
final class Leaks {
  /**
   * A separation is reported when chance would produce it less often than once in e to this power.
   */
  private static final double SURPRISE = 20;

  /**
   * The share of a stage's log loss that one column may save by itself. A score with an AUC of 0.97
   * saves less.
   */
  private static final double MOST_SAVED = 0.7;

  // A mark tells of a side if it is so many times as common there, and its rows are of that side
  // this often.
  private static final double TELLING_RATIO = 20;
  private static final double TELLING_PURITY = 0.95;

  // The least share of each side that such a mark must have. Most of any rare column's rows reach
  // no stage.
  private static final double LEAST_OF_REACHED = 0.1;
  private static final double LEAST_OF_OTHERS_FILLED = 0.2;
  private static final double LEAST_OF_OTHERS_NONZERO = 0.5;

  /** For a mark that cannot be the trace of a failure, as a reason for one is. */
  private static final double NEVER = Double.POSITIVE_INFINITY;

  private final List<String> stages;
  private final double[] rows;
  private final boolean counts;

  /** How a column separates the rows that reached this stage from the others. */
  record Finding(String stage, String evidence) {
    String warning(String column, String drop) {
      return Text.format(
          "Column %s gives away which rows reached %s: %s. If it is known only afterwards, the model will fail on new rows: leave it out with %s.",
          Cells.quote(column), Cells.quote(stage), evidence, drop);
    }
  }

  /** Some rows, on each side of a boundary. */
  private record Sides(double reached, double others) {
    static Sides of(double[] byStage, int stage) {
      double reached = 0;
      double others = 0;
      for (int s = 0; s < byStage.length; s++) {
        reached += s >= stage ? byStage[s] : 0;
        others += s < stage ? byStage[s] : 0;
      }
      return new Sides(reached, others);
    }

    double all() {
      return reached + others;
    }

    Sides without(Sides part) {
      return new Sides(Math.max(0, reached - part.reached), Math.max(0, others - part.others));
    }

    /** Their log loss at their own rate. */
    double loss() {
      return (reached > 0 ? reached * Math.log(all() / reached) : 0)
          + (others > 0 ? others * Math.log(all() / others) : 0);
    }

    /**
     * The same where each is predicted from the rest of them, and from one more row at this rate.
     */
    double leftOutLoss(double rate) {
      return (reached > 0 ? reached * Math.log(all() / (reached - 1 + rate)) : 0)
          + (others > 0 ? others * Math.log(all() / (others - rate)) : 0);
    }
  }

  /**
   * {@code rows} has how many stopped at each stage. A row of {@code counts} may reach none just
   * for being small.
   */
  Leaks(List<String> stages, double[] rows, boolean counts) {
    this.counts = counts;
    this.stages = stages;
    this.rows = rows;
  }

  private Optional<Finding> first(Function<Boundary, Optional<String>> evidence) {
    return IntStream.iterate(stages.size() - 1, stage -> stage > 0, stage -> stage - 1)
        .mapToObj(stage -> new Boundary(stage, Sides.of(rows, stage), counts))
        .filter(boundary -> boundary.all.reached > 0 && boundary.all.others > 0)
        .flatMap(
            boundary ->
                evidence
                    .apply(boundary)
                    .map(text -> new Finding(stages.get(boundary.stage), text))
                    .stream())
        .findFirst();
  }

  Optional<Finding> ofAmount(Tallies.Amount amount) {
    NavigableMap<Double, double[]> byValue = amount.byValue();
    return first(
        boundary ->
            boundary
                .ofGaps(amount.missing)
                .or(
                    () ->
                        boundary.ofMark(
                            "it is other than zero",
                            boundary.sides(amount.nonzero),
                            LEAST_OF_OTHERS_NONZERO))
                .or(() -> boundary.ofExtreme(amount.least.value, amount.least.rows, amount.missing))
                .or(
                    () ->
                        boundary.ofExtreme(
                            -amount.greatest.value, amount.greatest.rows, amount.missing))
                .or(() -> boundary.ofThreshold(byValue, boundary.sides(amount.missing))));
  }

  Optional<Finding> ofTokens(Map<String, LevelCounts.Level> tokens) {
    LevelCounts.Level missing = tokens.get(Cells.MISSING);
    return first(
        boundary ->
            boundary
                .ofGaps(missing == null ? new double[0] : missing.rows)
                .or(() -> boundary.ofOneLevel(tokens, "it has ")));
  }

  Optional<Finding> ofLevels(Map<String, LevelCounts.Level> levels) {
    LevelCounts.Level missing = levels.get(Cells.MISSING);
    return first(
        boundary ->
            boundary
                .ofGaps(missing == null ? new double[0] : missing.rows)
                .or(() -> boundary.ofDefaultLevel(levels))
                .or(() -> boundary.ofOneLevel(levels, "it is "))
                .or(() -> boundary.ofAllLevels(levels.values())));
  }

  /** The tests at the boundary below one stage. Each gives its evidence. */
  private record Boundary(int stage, Sides all, boolean counts) {
    Sides sides(double[] byStage) {
      return Sides.of(byStage, stage);
    }

    private double saved(Sides marked) {
      return all.loss() - marked.loss() - all.without(marked).loss();
    }

    private boolean separates(double saved) {
      return saved >= MOST_SAVED * all.loss() && saved > SURPRISE;
    }

    private String shares(String mark, Sides marked) {
      return Text.format(
          "%s in %s of them, and in %s of the others",
          mark, Text.share(marked.reached / all.reached), Text.share(marked.others / all.others));
    }

    Optional<String> ofGaps(double[] missing) {
      return ofMark("it is filled", all.without(sides(missing)), LEAST_OF_OTHERS_FILLED)
          .or(() -> ofMark("it is empty", sides(missing), NEVER));
    }

    Optional<String> ofMark(String mark, Sides marked, double leastOfOthers) {
      return tells(marked, leastOfOthers) ? Optional.of(shares(mark, marked)) : Optional.empty();
    }

    private boolean tells(Sides marked, double leastOfOthers) {
      double ofReached = marked.reached / all.reached;
      double ofOthers = marked.others / all.others;
      boolean success =
          marked.others == 0
              || (ofReached >= Math.max(LEAST_OF_REACHED, TELLING_RATIO * ofOthers)
                  && marked.reached >= TELLING_PURITY * marked.all());
      boolean failure = !counts && ofOthers >= Math.max(leastOfOthers, TELLING_RATIO * ofReached);
      return separates(saved(marked)) || ((success || failure) && saved(marked) > SURPRISE);
    }

    /** A value such as -1 or 999 may stand for none, and one such as 100 for a win. */
    Optional<String> ofExtreme(double value, double[] rows, double[] missing) {
      return ofMark("it is " + Cells.level(value), sides(rows), NEVER)
          .or(
              () ->
                  ofMark(
                      "it is other than " + Cells.level(value),
                      all.without(sides(rows)).without(sides(missing)),
                      NEVER));
    }

    /** A level such as "Not specified" may stand for no reason, beside several reasons. */
    Optional<String> ofDefaultLevel(Map<String, LevelCounts.Level> levels) {
      return levels.entrySet().stream()
          .filter(
              level ->
                  levels.size() > 3 && sides(level.getValue().rows).reached >= 0.99 * all.reached)
          .map(Map.Entry::getKey)
          .findFirst()
          .flatMap(
              name ->
                  ofMark(
                      "it is other than " + Cells.quote(name),
                      all.without(sides(levels.get(name).rows)),
                      LEAST_OF_OTHERS_NONZERO));
    }

    /** The gaps are a third part. */
    Optional<String> ofThreshold(NavigableMap<Double, double[]> byValue, Sides missing) {
      Sides above = new Sides(0, 0);
      Optional<String> best = Optional.empty();
      double most = 0;
      for (double value : byValue.descendingKeySet()) {
        Sides own = sides(byValue.get(value));
        above = new Sides(above.reached + own.reached, above.others + own.others);
        double saved =
            all.loss() - above.loss() - missing.loss() - all.without(above).without(missing).loss();
        if (saved > most && separates(saved)) {
          most = saved;
          best =
              Optional.of(
                  shares(
                      "it is "
                          + Cells.level(new BigDecimal(value, new MathContext(6)))
                          + " or more",
                      above));
        }
      }
      return best;
    }

    Optional<String> ofOneLevel(Map<String, LevelCounts.Level> levels, String verb) {
      return levels.entrySet().stream()
          .filter(
              level ->
                  level.getValue().rows.length > stage
                      && tells(sides(level.getValue().rows), NEVER))
          .map(Map.Entry::getKey)
          .min(Comparator.naturalOrder())
          .map(name -> shares(verb + Cells.quote(name), sides(levels.get(name).rows)));
    }

    Optional<String> ofAllLevels(Collection<LevelCounts.Level> levels) {
      double rate = all.reached / all.all();
      double loss = 0;
      Sides pooled = all;
      for (LevelCounts.Level level : levels) {
        loss += sides(level.rows).leftOutLoss(rate);
        pooled = pooled.without(sides(level.rows));
      }
      double saved = all.loss() - loss - pooled.loss();
      return separates(saved)
          ? Optional.of(
              Text.format("its levels alone explain %.0f%% of that", 100 * saved / all.loss()))
          : Optional.empty();
    }
  }
}
