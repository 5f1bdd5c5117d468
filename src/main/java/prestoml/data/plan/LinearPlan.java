package prestoml.data.plan;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import prestoml.data.ColumnBatches;
import prestoml.data.OptionName;
import prestoml.data.profile.ColumnProfile;
import prestoml.feature.CategoryTerm;
import prestoml.feature.FeatureMap;
import prestoml.feature.HashedTerm;
import prestoml.feature.LinearTerm;
import prestoml.feature.Term;
import prestoml.model.LevelFilter;
import prestoml.model.TrainingDomain;
import prestoml.parse.Cells;
import prestoml.parse.LevelSource;
import prestoml.spark.exec.ByteJobs;
import prestoml.util.BadInputException;
import prestoml.util.ModelLimits;
import prestoml.util.Text;

/**
 * The encoding for the paper's model: an amount is one feature, and a category has indicators or is
 * hashed.
 *
 * @param uses how each column is used, in the table's order
 */
public record LinearPlan(ColumnPlan columns, FeatureMap encoding, Map<String, String> uses) {
  private static final int MOST_BUCKETS = 1 << 18;

  /**
   * {@code baselines} leaves each category's commonest level without an indicator, as an
   * unpenalised fit needs.
   */
  public static LinearPlan of(ColumnPlan plan, boolean baselines) {
    plan.requireFeatures();
    Map<String, String> uses = plan.uses();
    List<LinearTerm> numbers = new ArrayList<>();
    for (ColumnPlan.Numbers number : plan.numbers()) {
      numbers.add(
          new LinearTerm(
              number.source(),
              number.mean(),
              number.missing() > 0 ? LinearTerm.Part.FLAGGED : LinearTerm.Part.ALONE));
      uses.put(number.column(), number.describe("number", "mean"));
    }
    List<Term> terms = LinearTerm.withIndicators(numbers);
    List<LevelSource> hashed = new ArrayList<>();
    long hashedLevels = 0;
    for (ColumnPlan.Category category : plan.categories()) {
      String column = category.column();
      Map<String, Long> counts = plan.profile().of(column).levels;
      if (counts == null) {
        hashed.add(category.source());
        hashedLevels += category.levels();
        uses.put(
            column,
            Text.format("category with about %,d levels, hashed", category.levels())
                + plan.guess(column));
      } else {
        List<String> names = new ArrayList<>(new TreeSet<>(counts.keySet()));
        String baseline =
            baselines || names.size() <= 2
                ? Collections.max(names, Comparator.comparing(counts::get))
                : null;
        names.remove(baseline);
        terms.add(new CategoryTerm(category.source(), names, false, baseline));
        String against = baseline == null ? "" : ", against " + Cells.quote(baseline);
        uses.put(
            column, "category with " + counts.size() + " levels" + against + plan.guess(column));
      }
    }
    // Hashed columns share a power of two of buckets, at least four for each level up to the limit.
    if (!hashed.isEmpty()) {
      terms.add(
          new HashedTerm(
              hashed, (int) Math.min(MOST_BUCKETS, Long.highestOneBit(8 * hashedLevels))));
    }
    FeatureMap encoding = new FeatureMap(terms, plan.offset());
    if (encoding.size() > ModelLimits.MAX_FEATURES) {
      throw new BadInputException(
          "The columns make %s features, and the limit is %s. Leave some out with %s.",
          encoding.size(), ModelLimits.MAX_FEATURES, plan.profile().spell(OptionName.DROP));
    }
    return new LinearPlan(plan, encoding, uses);
  }

  /** Whether a feature is an amount, as opposed to an indicator or a flag. */
  public boolean isAmount(int feature) {
    return feature < columns.numbers().size() && !columns.numbers().get(feature).flag();
  }

  /** The categories that are not hashed. */
  public List<Counted> named() {
    return columns.categories().stream()
        .filter(category -> !isHashed(category))
        .map(category -> new Counted(category.source(), category.levels(), 1))
        .toList();
  }

  private boolean isHashed(ColumnPlan.Category category) {
    return columns.profile().of(category.column()).levels == null;
  }

  /** What the model will have seen. One job if some column is hashed. */
  public TrainingDomain domain(ColumnBatches batches) {
    Map<String, double[]> ranges = new LinkedHashMap<>();
    for (ColumnPlan.Numbers number : columns.numbers()) {
      ColumnProfile cells = columns.profile().of(number.column());
      ColumnProfile.Numbers values = cells.numbers(number.source().decimalComma());
      if (cells.flagWords == 0) {
        ranges.put(number.column(), new double[] {values.min, values.max});
      }
    }
    List<ColumnPlan.Category> hashed =
        columns.categories().stream().filter(this::isHashed).toList();
    return new TrainingDomain(ranges, hashed.isEmpty() ? null : filter(batches, hashed));
  }

  private static LevelFilter filter(ColumnBatches batches, List<ColumnPlan.Category> hashed) {
    long levels = hashed.stream().mapToLong(ColumnPlan.Category::levels).sum();
    int[] columns = batches.positions(hashed.stream().map(ColumnPlan.Category::column).toList());
    LevelSource[] readers =
        hashed.stream().map(ColumnPlan.Category::source).toArray(LevelSource[]::new);
    return ByteJobs.aggregate(
        batches.rdd(),
        LevelFilter.class,
        () -> LevelFilter.empty(levels),
        (filter, batch) -> {
          for (int i = 0; i < columns.length; i++) {
            for (Object cell : batch.cells(columns[i])) {
              filter.add(readers[i].column(), readers[i].value(cell));
            }
          }
        },
        LevelFilter::merge);
  }
}
