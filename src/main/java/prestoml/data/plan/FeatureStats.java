package prestoml.data.plan;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import prestoml.data.ColumnBatches;
import prestoml.data.OptionName;
import prestoml.data.Table;
import prestoml.data.intake.ProfiledTable;
import prestoml.data.label.OutcomeColumns;
import prestoml.data.label.Outcomes;
import prestoml.feature.Domain;
import prestoml.feature.FeatureMap;
import prestoml.parse.CellSource;
import prestoml.parse.LevelSource;
import prestoml.parse.NumberSource;
import prestoml.spark.sql.Failures;

/**
 * The weight at each stage, and each amount's and level's share of it, for a table whose plan is
 * made.
 *
 * @param rates by name, the warnings of columns that follow from the counts
 * @param earlier rows that count too, for the values and levels that each column has
 */
public record FeatureStats(
    Table table,
    List<String> stageNames,
    List<ColumnPlan.Numbers> numbers,
    List<ColumnPlan.Category> categories,
    Tallies tallies,
    KeptLevels kept,
    Map<String, String> rates,
    Constants earlier) {
  public FeatureStats with(Constants rows) {
    return new FeatureStats(table, stageNames, numbers, categories, tallies, kept, rates, rows);
  }

  /** For the fit, which has better use for their memory. */
  public FeatureStats withoutLevels() {
    return new FeatureStats(
        table,
        stageNames,
        numbers,
        List.of(),
        tallies,
        new KeptLevels(new LevelCounts(0), new long[0]),
        rates,
        earlier);
  }

  /**
   * Runs a few jobs over the cached batches.
   *
   * @param mostLevels how many levels to keep in all; past that the rarest are only counted
   */
  public static FeatureStats measure(
      ProfiledTable profiled,
      List<ColumnPlan.Numbers> numbers,
      List<ColumnPlan.Category> categories,
      int mostLevels) {
    ColumnBatches batches = profiled.batches();
    Outcomes outcomes = profiled.outcomes();
    Table table = profiled.table();
    return new FeatureStats(
        table,
        outcomes.cells().stages(),
        numbers,
        categories,
        Failures.unwrapped(() -> Tallies.of(batches, outcomes, numbers)),
        KeptLevels.of(batches, outcomes, categories, mostLevels),
        outcomes.cells().kind() == OutcomeColumns.Kind.COUNTS
            ? CountLeaks.find(
                batches,
                outcomes,
                Stream.<CellSource>concat(
                        numbers.stream().map(ColumnPlan.Numbers::source),
                        categories.stream()
                            .map(ColumnPlan.Category::source)
                            .filter(source -> source.part() == null))
                    .toList(),
                table.spell(OptionName.DROP))
            : Map.of(),
        Constants.NONE);
  }

  /** The same of new rows, for the inputs of a fitted model as {@code readers} has them. */
  public static FeatureStats measure(
      ProfiledTable profiled,
      FeatureMap features,
      UnaryOperator<CellSource> readers,
      int mostLevels) {
    Map<CellSource, Double> fills = new HashMap<>();
    for (Domain domain : features.domains()) {
      if (domain instanceof Domain.Numbers own) {
        fills.put(own.source(), own.fill());
      }
    }
    List<ColumnPlan.Numbers> numbers = new ArrayList<>();
    List<ColumnPlan.Category> categories = new ArrayList<>();
    for (CellSource input : features.inputs()) {
      CellSource reader = readers.apply(input);
      if (reader instanceof NumberSource own) {
        numbers.add(new ColumnPlan.Numbers(own, false, fills.getOrDefault(input, 0.0), 0));
      } else if (reader instanceof LevelSource own) {
        long levels =
            own.part() == null
                ? profiled.profile().of(own.column()).distinct()
                : ColumnPlan.USUAL_DAYS;
        categories.add(new ColumnPlan.Category(own, levels));
      }
    }
    return measure(profiled, numbers, categories, mostLevels);
  }

  /** The weight that stopped at each stage, of the rows whose windows have all closed. */
  public double[] stopped() {
    return tallies.weights;
  }

  /** The sum of the squared weights of the events that stopped at each stage. */
  public double[] squares() {
    return tallies.squares;
  }

  private Tallies.Amount tally(NumberSource source) {
    return tallies
        .amounts[numbers.stream().map(ColumnPlan.Numbers::source).toList().indexOf(source)];
  }

  public ValueSketch.Masses values(NumberSource source) {
    ValueSketch.Masses own = tally(source).values.masses();
    return earlier
        .value(source)
        .map(Double.class::cast)
        .filter(value -> !value.isNaN())
        .map(value -> own.plus(value, earlier.weight()))
        .orElse(own);
  }

  /** Whether some row lacks the amount. */
  public boolean isEverMissing(NumberSource source) {
    return Arrays.stream(tally(source).missing).sum() > 0
        || earlier.value(source).equals(Optional.of(Double.NaN));
  }

  private Map<String, LevelCounts.Level> counts(LevelSource source) {
    return kept.counts()
        .of(categories.stream().map(ColumnPlan.Category::source).toList().indexOf(source));
  }

  /** A category's kept levels, in order of name. */
  public List<String> levels(LevelSource source) {
    return Stream.concat(
            counts(source).keySet().stream(),
            earlier.value(source).map(String.class::cast).stream())
        .distinct()
        .sorted()
        .toList();
  }

  /** The weight of each of a category's kept levels. */
  public Map<String, Double> weights(LevelSource source) {
    return counts(source).entrySet().stream()
        .collect(Collectors.toMap(Map.Entry::getKey, level -> level.getValue().weight));
  }

  /** The same of the rows whose windows have all closed. */
  public Map<String, Double> closedWeights(LevelSource source) {
    return counts(source).entrySet().stream()
        .collect(Collectors.toMap(Map.Entry::getKey, level -> level.getValue().closedWeight));
  }

  /** How many of a category's levels were too rare to keep. */
  public long pooled(int category) {
    return kept.pooled()[category];
  }

  /** How a category's levels give the outcome away, if they do. */
  Optional<Leaks.Finding> leak(LevelSource source) {
    return new Leaks(stageNames, tallies.rows, tallies.counts).ofLevels(counts(source));
  }

  /** Rows that skip a stage, then each column that gives the outcome away. */
  public List<String> warnings() {
    Leaks leaks = new Leaks(stageNames, tallies.rows, tallies.counts);
    Map<String, Optional<Leaks.Finding>> found = new LinkedHashMap<>();
    for (int i = 0; i < numbers.size(); i++) {
      found.put(numbers.get(i).source().name(), leaks.ofAmount(tallies.amounts[i]));
    }
    categories.stream()
        .filter(category -> category.source().part() == null)
        .forEach(category -> found.put(category.column(), leak(category.source())));
    List<String> warnings = new ArrayList<>();
    OutcomeColumns.unnested(tallies.unnested, table).ifPresent(warnings::add);
    found.keySet().removeAll(rates.keySet());
    found.forEach(
        (name, leak) ->
            leak.ifPresent(own -> warnings.add(own.warning(name, table.spell(OptionName.DROP)))));
    warnings.addAll(rates.values());
    return warnings;
  }
}
