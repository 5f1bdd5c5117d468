package prestoml.data.plan;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import prestoml.feature.BagTerm;
import prestoml.feature.CategoryTerm;
import prestoml.feature.CrossTerm;
import prestoml.feature.CurveTerm;
import prestoml.feature.FeatureMap;
import prestoml.feature.InteractionTerm;
import prestoml.feature.Term;
import prestoml.feature.TimeTerm;
import prestoml.feature.VectorTerm;
import prestoml.feature.Vocabulary;
import prestoml.parse.Cells;
import prestoml.parse.LevelSource;
import prestoml.util.Text;

/**
 * The terms of a funnel model: a curve for each amount, and an indicator for each level.
 *
 * @param uses how each column is used, in the table's order
 * @param warnings those of the plan and of the statistics too
 * @param constants as in {@link Constants#cells}, the columns that are left out for having one
 *     value
 * @param time the column that says when the rows happened, whether or not it is a feature
 */
public record CurvedPlan(
    FeatureMap features,
    Map<String, String> uses,
    List<String> warnings,
    Map<String, String> constants,
    Optional<String> time) {
  /** The order in which the kinds of term are saved. */
  private static final List<Class<?>> ORDER =
      List.of(
          CurveTerm.class,
          CategoryTerm.class,
          BagTerm.class,
          VectorTerm.class,
          TimeTerm.class,
          InteractionTerm.class,
          CrossTerm.class);

  /** {@code stats} is of all the plan's numbers and categories. */
  public static CurvedPlan of(ColumnPlan plan, FeatureStats stats) {
    Map<String, String> uses = plan.uses();
    List<String> warnings = new ArrayList<>(plan.warnings());
    Map<String, String> constants = new LinkedHashMap<>();
    plan.empty()
        .forEach(
            column ->
                constants.put(column, emptyCell(plan.profile().of(column).namedLevels().keySet())));
    List<Term> terms = amounts(plan, stats, uses, constants);
    List<Term> categories = categories(plan, stats, uses, warnings, constants);
    TimePlan times = new TimePlan(plan, stats, uses, warnings);
    terms.addAll(times.elapsed());
    terms.addAll(categories);
    terms.addAll(times.recurring());
    terms.addAll(plan.bags().terms(stats, uses, warnings, constants));
    terms.addAll(plan.vectors());
    times.level().ifPresent(terms::add);
    constants.putAll(times.constants());
    warnings.addAll(stats.warnings());
    return new CurvedPlan(
        new FeatureMap(terms, plan.offset()),
        uses,
        warnings,
        constants,
        times.column().or(() -> plan.choice().time(plan.profile().table())));
  }

  /** A word such as "none" is missing among numbers, but a level among words. */
  private static String emptyCell(Set<String> levels) {
    return levels.size() == 1 && !levels.contains(Cells.MISSING) ? levels.iterator().next() : "";
  }

  /** Refuses a table of which nothing is of use. */
  public void requireFeatures() {
    if (features.size() == 0) {
      throw ColumnPlan.noFeature(uses);
    }
  }

  /** Where one more term belongs among those of a model. */
  public static int place(Term term, List<Term> terms) {
    int rank = ORDER.indexOf(term.getClass());
    return (int) terms.stream().takeWhile(other -> ORDER.indexOf(other.getClass()) <= rank).count();
  }

  private static List<Term> amounts(
      ColumnPlan plan,
      FeatureStats stats,
      Map<String, String> uses,
      Map<String, String> constants) {
    List<Term> amounts = new ArrayList<>();
    for (ColumnPlan.Numbers numbers : plan.numbers()) {
      ValueSketch.Masses masses = stats.values(numbers.source());
      Optional<CurveTerm> curve = stats.curve(numbers.source());
      boolean used = curve.isPresent();
      int sign = plan.choice().hints().sign(numbers.column());
      curve.ifPresent(own -> amounts.add(own.limited(sign)));
      if (numbers.source().vectorSize() == 0) {
        uses.put(
            numbers.column(),
            used
                ? numbers.describe(
                        masses.values().length > 2 ? "amount, as a curve" : "amount", "median")
                    + (sign == 0
                        ? ""
                        : sign > 0 ? "; its effect never falls" : "; its effect never rises")
                : "not used: always the same");
        if (!used) {
          constants.put(
              numbers.column(), masses.values().length == 0 ? "" : Cells.level(masses.values()[0]));
        }
      }
    }
    return amounts;
  }

  private static List<Term> categories(
      ColumnPlan plan,
      FeatureStats stats,
      Map<String, String> uses,
      List<String> warnings,
      Map<String, String> constants) {
    List<Term> categories = new ArrayList<>();
    for (ColumnPlan.Category category : plan.categories()) {
      String column = category.column();
      LevelSource source = category.source();
      List<String> levels = stats.levels(source);
      long pooled = stats.pooled(source);
      if (source.part() != null) {
        continue;
      }

      if (levels.size() == 1 && pooled == 0) {
        uses.put(column, "not used: always " + Cells.quote(levels.get(0)));
        constants.put(column, levels.get(0).equals(Cells.MISSING) ? "" : levels.get(0));
        continue;
      }
      categories.add(new CategoryTerm(source, levels, pooled > 0));
      uses.put(
          column,
          Text.format("category with %,d levels", levels.size() + pooled)
              + (pooled > 0 ? Text.format("; the rarest %,d pooled", pooled) : "")
              + plan.guess(column));
      if (pooled > 0) {
        warnings.add(
            Text.format(
                "The columns have more levels than can keep their names, so the rarest %,d of column %s share one effect, %s. The Spark setting %s sets the limit.",
                pooled, Cells.quote(column), Vocabulary.POOLED, LevelLimit.SETTING));
      }
    }
    return categories;
  }
}
