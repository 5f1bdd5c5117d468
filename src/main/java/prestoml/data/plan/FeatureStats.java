package prestoml.data.plan;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import prestoml.data.ColumnBatches;
import prestoml.data.OptionName;
import prestoml.data.Table;
import prestoml.data.label.FunnelCells;
import prestoml.data.label.OutcomeColumns;
import prestoml.data.label.Outcomes;
import prestoml.data.profile.Profile;
import prestoml.feature.Layout;
import prestoml.spark.sql.Failures;

/**
 * The weight at each stage, and each amount's and level's share of it, for a table whose plan is
 * made.
 */
public final class FeatureStats {
  private final Table table;
  private final List<String> stageNames;
  private final List<ColumnPlan.Numbers> numbers;
  private final List<ColumnPlan.Category> categories;
  private final Tallies tallies;
  private final KeptLevels levels;
  private final List<String> rates;

  /**
   * Runs a few jobs over the batches, which should be cached.
   *
   * @param categories those of the plan's whose levels are wanted
   * @param mostLevels how many levels to keep in all; past that the rarest are only counted
   */
  public FeatureStats(
      ColumnBatches batches,
      Outcomes outcomes,
      ColumnPlan plan,
      List<ColumnPlan.Category> categories,
      int mostLevels) {
    this(batches, outcomes, plan.profile().table(), plan.numbers(), categories, mostLevels);
  }

  /** Of new rows for a fitted layout, whose amounts and categories keep their positions. */
  public static FeatureStats ofNewRows(
      ColumnBatches batches, Outcomes outcomes, Profile profile, Layout layout, int mostLevels) {
    return new FeatureStats(
        batches,
        outcomes,
        profile.table(),
        layout.amounts().stream()
            .map(amount -> new ColumnPlan.Numbers(amount.source(), false, amount.fill(), 0))
            .toList(),
        layout.categories().stream()
            .map(Layout.Category::reader)
            .map(
                source ->
                    new ColumnPlan.Category(
                        source,
                        source.part() == null ? profile.of(source.column()).distinct() : 24))
            .toList(),
        mostLevels);
  }

  private FeatureStats(
      ColumnBatches batches,
      Outcomes outcomes,
      Table table,
      List<ColumnPlan.Numbers> numbers,
      List<ColumnPlan.Category> categories,
      int mostLevels) {
    this.categories = categories;
    this.table = table;
    this.numbers = numbers;
    stageNames = outcomes.cells().stages();
    tallies = Failures.unwrapped(() -> Tallies.of(batches, outcomes, numbers));
    levels = KeptLevels.of(batches, outcomes, categories, mostLevels);
    rates =
        outcomes.cells().kind() == FunnelCells.Kind.COUNTS
            ? RateLeaks.find(batches, outcomes, numbers, table.spell(OptionName.DROP))
            : List.of();
  }

  /** The weight that stopped at each stage, of the rows whose windows have all closed. */
  public double[] stopped() {
    return tallies.weights;
  }

  /** The sum of the squared weights of the events that stopped at each stage. */
  public double[] squares() {
    return tallies.squares;
  }

  public ValueSketch.Masses values(int amount) {
    return tallies.amounts[amount].values.masses();
  }

  /** How many rows lack the amount. */
  public long missing(int amount) {
    return (long) Arrays.stream(tallies.amounts[amount].missing).sum();
  }

  /** A category's kept levels, in order of name. */
  public List<String> levels(int category) {
    return levels.counts().of(category).keySet().stream().sorted().toList();
  }

  /** The weight of each of a category's kept levels. */
  public Map<String, Double> weights(int category) {
    return levels.counts().of(category).entrySet().stream()
        .collect(Collectors.toMap(Map.Entry::getKey, level -> level.getValue().weight));
  }

  /** How many of a category's levels were too rare to keep. */
  public long pooled(int category) {
    return levels.pooled()[category];
  }

  /** Whether a category's levels give the outcome away. */
  boolean leaks(int category) {
    Leaks leaks = new Leaks(stageNames, tallies.rows, "");
    leaks.checkLevels("", levels.counts().of(category).values());
    return !leaks.warnings().isEmpty();
  }

  /** Rows that skip a stage, then columns that give the outcome away. */
  public List<String> warnings() {
    Leaks leaks = new Leaks(stageNames, tallies.rows, table.spell(OptionName.DROP));
    for (int i = 0; i < numbers.size(); i++) {
      leaks.checkAmount(numbers.get(i), tallies.amounts[i]);
    }
    for (int i = 0; i < categories.size(); i++) {
      if (categories.get(i).source().part() == null) {
        leaks.checkLevels(categories.get(i).column(), levels.counts().of(i).values());
      }
    }
    return Stream.of(
            OutcomeColumns.unnested(tallies.unnested, table).stream(),
            leaks.warnings().stream(),
            rates.stream())
        .flatMap(warnings -> warnings)
        .toList();
  }
}
