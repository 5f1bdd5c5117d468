package prestoml.data.plan;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.SparkSession;
import prestoml.blocks.CensusChecks;
import prestoml.data.OptionName;
import prestoml.feature.CategoryTerm;
import prestoml.feature.Curve;
import prestoml.feature.CurveTerm;
import prestoml.feature.FeatureMap;
import prestoml.feature.Term;
import prestoml.feature.VectorTerm;
import prestoml.feature.Vocabulary;
import prestoml.parse.Cells;
import prestoml.parse.LevelSource;
import prestoml.util.BadInputException;
import prestoml.util.ModelLimits;
import prestoml.util.Text;

/**
 * The terms of a funnel model: a curve for each amount, and an indicator for each level.
 *
 * @param uses how each column is used, in the table's order
 * @param warnings those of the plan and of the statistics too
 */
public record CurvedPlan(FeatureMap features, Map<String, String> uses, List<String> warnings) {
  /** The Spark setting for how many levels keep their names, over all columns. */
  public static final String LEVEL_LIMIT = "spark.prestoml.levelLimit";

  private static final int DEFAULT_LEVEL_LIMIT = 1 << 20;

  /** Features that are set aside for pairs. */
  private static final int SPARE_FEATURES = 1000;

  /**
   * The session's limit, or less where the levels would pass the limits on features and
   * coefficients.
   */
  public static int levelLimit(SparkSession session, ColumnPlan plan, int stages) {
    long others =
        SPARE_FEATURES
            + plan.categories().size()
            + (long) plan.numbers().size() * (Curve.LINES + Curve.HATS + 1)
            + plan.vectors().stream().mapToLong(VectorTerm::size).sum();
    long room = room(others, stages);
    if (room < 0) {
      throw new BadInputException(
          "The amounts and vectors make %s features, and with %s stages the limit is %s. Leave some out with %s.",
          others, stages, others + room, plan.profile().spell(OptionName.DROP));
    }
    return (int) Math.min(room, setting(session));
  }

  /** The same for a fitted model's terms. */
  public static int levelLimit(SparkSession session, FeatureMap features, int stages) {
    long levels =
        features.terms().stream()
            .flatMap(term -> term.vocabulary().stream())
            .mapToLong(own -> own.levels().size())
            .sum();
    return (int) Math.min(room(features.size() - levels, stages), setting(session));
  }

  private static long room(long otherFeatures, int stages) {
    return Math.min(ModelLimits.MAX_FEATURES, ModelLimits.MAX_COEFFICIENTS / (stages - 1))
        - otherFeatures;
  }

  private static int setting(SparkSession session) {
    String given = session.conf().get(LEVEL_LIMIT, String.valueOf(DEFAULT_LEVEL_LIMIT));
    if (!given.matches("[0-9]{1,9}")) {
      throw new BadInputException(
          LEVEL_LIMIT + " must be a whole number, not " + Cells.quote(given) + ".");
    }
    return Integer.parseInt(given);
  }

  /** {@code stats} is of all the plan's numbers and categories. */
  public static CurvedPlan of(ColumnPlan plan, FeatureStats stats) {
    Map<String, String> uses = plan.uses();
    List<String> warnings = new ArrayList<>(plan.warnings());
    List<Term> terms = amounts(plan, stats, uses);
    terms.addAll(categories(plan, stats, uses, warnings));
    TimePlan times = new TimePlan(plan, stats, uses, warnings);
    terms.addAll(times.recurring());
    terms.addAll(plan.vectors());
    times.level().ifPresent(terms::add);
    FeatureMap features = new FeatureMap(terms, plan.offset());
    if (Arrays.stream(stats.stopped()).sum() == 0) {
      throw CensusChecks.noRows();
    }
    if (features.size() == 0) {
      throw ColumnPlan.noFeature(uses);
    }
    warnings.addAll(stats.warnings());
    return new CurvedPlan(features, uses, warnings);
  }

  private static List<Term> amounts(ColumnPlan plan, FeatureStats stats, Map<String, String> uses) {
    List<Term> amounts = new ArrayList<>();
    for (int i = 0; i < plan.numbers().size(); i++) {
      ColumnPlan.Numbers numbers = plan.numbers().get(i);
      ValueSketch.Masses masses = stats.values(i);
      boolean missing = stats.isEverMissing(numbers.source());
      boolean used = masses.values().length > (missing ? 0 : 1);
      if (used) {
        Curves curves = new Curves(masses);
        amounts.add(new CurveTerm(numbers.source(), curves.median(), missing, curves.curve()));
      }
      if (numbers.source().vectorSize() == 0) {
        uses.put(
            numbers.column(),
            used
                ? numbers.describe(
                    masses.values().length > 2 ? "amount, as a curve" : "amount", "median")
                : "not used: always the same");
      }
    }
    return amounts;
  }

  private static List<Term> categories(
      ColumnPlan plan, FeatureStats stats, Map<String, String> uses, List<String> warnings) {
    List<Term> categories = new ArrayList<>();
    for (int i = 0; i < plan.categories().size(); i++) {
      String column = plan.categories().get(i).column();
      LevelSource source = plan.categories().get(i).source();
      List<String> levels = stats.levels(source);
      long pooled = stats.pooled(i);
      if (source.part() != null) {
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
                pooled, Cells.quote(column), Vocabulary.POOLED, LEVEL_LIMIT));
      }
    }
    return categories;
  }
}
