package prestoml.data.plan;

import java.util.List;
import java.util.stream.Stream;
import prestoml.data.intake.ProfiledTable;
import prestoml.data.label.OutcomeColumns;
import prestoml.data.profile.Profile;
import prestoml.feature.Cross;
import prestoml.parse.CellSource;
import prestoml.parse.LevelSource;
import prestoml.parse.TokenSource;
import prestoml.parse.Variable;

/**
 * A variable whose levels are to be counted.
 *
 * @param estimate about how many it has, or more
 * @param leastRows a level of fewer rows is forgotten
 */
public record Counted(Variable.Nominal variable, long estimate, int leastRows) {
  /** A larger estimate would only make for many small pieces. */
  private static final long MOST_ESTIMATE = 1L << 31;

  /** All that a plan needs. */
  public static List<Counted> of(ColumnPlan plan, ProfiledTable table) {
    List<Variable.Nominal> all =
        Stream.<Variable.Nominal>concat(
                plan.categories().stream().map(ColumnPlan.Category::source),
                plan.bags().sources().stream())
            .toList();
    return all.stream().map(own -> of(own, table)).toList();
  }

  public static Counted of(Variable.Nominal variable, ProfiledTable table) {
    Profile profile = table.profile();
    if (variable instanceof Cross cross) {
      double pairs =
          cross.inputs().stream()
              .mapToDouble(own -> (double) profile.of(own.column()).distinct())
              .reduce(1, (a, b) -> a * b);
      return new Counted(
          variable, Math.min(MOST_ESTIMATE, Math.min(profile.rows(), (long) pairs)), 1);
    }
    CellSource input = variable.inputs().get(0);
    long estimate =
        input instanceof TokenSource tokens
            ? TokenDetector.of(profile, input.column()).estimate(tokens)
            : LevelSource.isTime(input)
                ? ColumnPlan.USUAL_DAYS
                : profile.of(input.column()).distinct();
    return new Counted(variable, Math.min(MOST_ESTIMATE, estimate), leastRows(variable, table));
  }

  /**
   * How many rows a level needs to be kept, unless each row stands for many. Most of a text's words
   * and cells never come again.
   */
  public static int leastRows(Variable variable, ProfiledTable table) {
    boolean words = variable instanceof TokenSource own && own.unit() != TokenSource.Unit.TAGS;
    return words && table.outcome().kind() != OutcomeColumns.Kind.COUNTS ? 2 : 1;
  }
}
