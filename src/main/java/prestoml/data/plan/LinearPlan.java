package prestoml.data.plan;

import java.util.ArrayList;
import java.util.Base64;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import prestoml.data.ColumnBatches;
import prestoml.data.OptionName;
import prestoml.data.profile.ColumnProfile;
import prestoml.data.profile.Profile;
import prestoml.feature.Encoding;
import prestoml.model.LevelFilter;
import prestoml.model.TrainingDomain;
import prestoml.parse.Cells;
import prestoml.parse.LevelSource;
import prestoml.spark.exec.Bytes;
import prestoml.util.BadInputException;
import prestoml.util.ModelLimits;
import prestoml.util.Text;

/**
 * The encoding for the paper's model: an amount is one feature, and a category has indicators or is
 * hashed.
 *
 * @param uses how each column is used, in the table's order
 */
public record LinearPlan(ColumnPlan columns, Encoding encoding, Map<String, String> uses) {
  private static final int MOST_BUCKETS = 1 << 18;

  /**
   * {@code baselines} leaves each category's commonest level without an indicator, as an
   * unpenalised fit needs.
   */
  public static LinearPlan of(ColumnPlan plan, boolean baselines) {
    Map<String, String> uses = plan.uses();
    List<Encoding.Numeric> numbers = new ArrayList<>();
    for (ColumnPlan.Numbers number : plan.numbers()) {
      numbers.add(
          new Encoding.Numeric(
              number.column(),
              number.source().decimalComma(),
              number.mean(),
              number.missing() > 0));
      uses.put(number.column(), number.describe("number", "mean"));
    }
    List<Encoding.Category> categories = new ArrayList<>();
    List<String> hashed = new ArrayList<>();
    long hashedLevels = 0;
    for (ColumnPlan.Category category : plan.categories()) {
      String column = category.column();
      Map<String, Long> counts = plan.profile().of(column).levels;
      if (counts == null) {
        hashed.add(column);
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
        categories.add(new Encoding.Category(column, names, baseline));
        uses.put(
            column,
            "category with "
                + counts.size()
                + " levels"
                + (baseline == null ? "" : ", against " + Cells.quote(baseline))
                + plan.guess(column));
      }
    }
    // Hashed columns share a power of two of buckets, at least four for each level up to the limit.
    Encoding encoding =
        new Encoding(
            numbers,
            categories,
            hashed,
            (int) Math.min(MOST_BUCKETS, Long.highestOneBit(8 * hashedLevels)),
            plan.categories().stream()
                .map(ColumnPlan.Category::source)
                .filter(source -> !source.isPlain())
                .toList(),
            plan.offset());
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

  /** What the model will have seen. One job if some column is hashed. */
  public TrainingDomain seen(ColumnBatches batches) {
    Profile profile = columns.profile();
    Map<String, double[]> ranges = new LinkedHashMap<>();
    for (Encoding.Numeric number : encoding.numbers()) {
      ColumnProfile.Numbers values = profile.of(number.column()).numbers(number.decimalComma());
      if (profile.of(number.column()).flagWords == 0) {
        ranges.put(number.column(), new double[] {values.min, values.max});
      }
    }
    List<String> hashed = encoding.hashed();
    return new TrainingDomain(
        ranges,
        hashed.isEmpty()
            ? null
            : new TrainingDomain.Filter(
                Base64.getEncoder()
                    .encodeToString(
                        filter(
                                batches,
                                hashed.stream().map(encoding::source).toList(),
                                hashed.stream()
                                    .mapToLong(column -> profile.of(column).distinct())
                                    .sum())
                            .bits())));
  }

  /** For about so many levels. */
  private static LevelFilter filter(ColumnBatches batches, List<LevelSource> sources, long levels) {
    int[] columns = batches.positions(sources.stream().map(LevelSource::column).toList());
    LevelSource[] readers = sources.toArray(LevelSource[]::new);
    return Bytes.reduce(
        batches.rdd(),
        LevelFilter.class,
        part -> {
          LevelFilter filter = LevelFilter.empty(levels);
          part.forEachRemaining(
              batch -> {
                for (int i = 0; i < columns.length; i++) {
                  for (Object cell : batch.cells(columns[i])) {
                    filter.add(readers[i].column(), readers[i].level(cell));
                  }
                }
              });
          return filter;
        },
        LevelFilter::merge);
  }
}
