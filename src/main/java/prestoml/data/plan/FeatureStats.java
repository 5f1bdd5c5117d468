package prestoml.data.plan;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import prestoml.data.ColumnBatches;
import prestoml.data.OptionName;
import prestoml.data.intake.ProfiledTable;
import prestoml.data.label.OutcomeColumns;
import prestoml.data.label.Outcomes;
import prestoml.feature.CurveTerm;
import prestoml.feature.FeatureMap;
import prestoml.parse.CellSource;
import prestoml.parse.Cells;
import prestoml.parse.Elapsed;
import prestoml.parse.LevelSource;
import prestoml.parse.NumberSource;
import prestoml.parse.TokenSource;
import prestoml.parse.Variable;
import prestoml.spark.sql.Failures;

/**
 * The weight at each stage, and each amount's and level's share of it, for a table whose plan is
 * made.
 *
 * @param rates by name, the warnings of columns that follow from the counts
 * @param earlier rows that count too, for the values and levels that each column has
 */
public record FeatureStats(
    ProfiledTable profiled,
    List<Variable.Numeric> numbers,
    List<Variable.Nominal> categories,
    Tallies tallies,
    KeptLevels kept,
    Map<String, String> rates,
    Constants earlier) {
  public FeatureStats with(Constants rows) {
    return new FeatureStats(profiled, numbers, categories, tallies, kept, rates, rows);
  }

  /** For the fit, which has better use for their memory. */
  public FeatureStats withoutLevels() {
    return new FeatureStats(
        profiled,
        numbers,
        List.of(),
        tallies,
        new KeptLevels(new LevelCounts(0), new long[0]),
        rates,
        earlier);
  }

  /**
   * Runs a few jobs over the cached batches, for all the plan's numbers.
   *
   * @param mostLevels how many levels to keep in all; past that the rarest are only counted
   */
  public static FeatureStats measure(
      ProfiledTable profiled, ColumnPlan plan, List<Counted> categories, int mostLevels) {
    List<Variable.Numeric> numbers =
        plan.numbers().stream().<Variable.Numeric>map(ColumnPlan.Numbers::source).toList();
    return measure(profiled, numbers, categories, source -> source, mostLevels);
  }

  /** The same of new rows, for the terms of a fitted model. */
  public static FeatureStats measure(
      ProfiledTable profiled,
      FeatureMap features,
      UnaryOperator<CellSource> readers,
      int mostLevels) {
    List<Variable> variables =
        features.terms().stream().flatMap(term -> term.variable().stream()).toList();
    List<Variable.Numeric> numbers = new ArrayList<>();
    List<Counted> categories = new ArrayList<>();
    for (Variable variable : variables) {
      if (variable instanceof Variable.Numeric own) {
        numbers.add(own);
      } else {
        categories.add(Counted.of((Variable.Nominal) variable, profiled));
      }
    }
    return measure(profiled, numbers, categories, readers, mostLevels);
  }

  /** The same of any variables, whose inputs the table writes as {@code readers} has them. */
  public static FeatureStats measure(
      ProfiledTable profiled,
      List<Variable.Numeric> numbers,
      List<Counted> counted,
      UnaryOperator<CellSource> readers,
      int mostLevels) {
    ColumnBatches batches = profiled.batches();
    Outcomes outcomes = profiled.outcomes();
    List<Variable.Nominal> categories = counted.stream().map(Counted::variable).toList();
    List<CellSource> plain =
        Stream.<Variable>concat(numbers.stream(), categories.stream())
            .filter(
                own ->
                    own instanceof NumberSource
                        || (own instanceof LevelSource level && level.part() == null))
            .map(own -> readers.apply((CellSource) own))
            .toList();
    return new FeatureStats(
        profiled,
        numbers,
        categories,
        Failures.unwrapped(() -> Tallies.of(batches, outcomes, numbers, readers)),
        KeptLevels.of(batches, outcomes, counted, readers, mostLevels),
        outcomes.cells().kind() == OutcomeColumns.Kind.COUNTS && !plain.isEmpty()
            ? CountLeaks.find(batches, outcomes, plain, profiled.table().spell(OptionName.DROP))
            : Map.of(),
        Constants.NONE);
  }

  /** The weight that stopped at each stage, of the rows whose windows have all closed. */
  public double[] stopped() {
    return tallies.weights;
  }

  /** The sum of the squared weights of the events that stopped at each stage. */
  public double[] squares() {
    return tallies.squares;
  }

  private Tallies.Amount tally(Variable.Numeric source) {
    return tallies.amounts[numbers.indexOf(source)];
  }

  public ValueSketch.Masses values(Variable.Numeric source) {
    ValueSketch.Masses own = tally(source).values.masses();
    return earlier
        .values(source)
        .map(source::number)
        .filter(value -> !value.isNaN())
        .map(value -> own.plus(value, earlier.weight()))
        .orElse(own);
  }

  /** The same rows' statistics of further amounts. One job. */
  FeatureStats of(List<Variable.Numeric> others) {
    return measure(profiled, others, List.of(), source -> source, 0).with(earlier);
  }

  /** For each stage, how many of the rows that stopped there have a time that runs backwards. */
  double[] negative(Elapsed source) {
    return tally(source).negative;
  }

  /** How an amount gives the outcome away, if it does. */
  Optional<Leaks.Finding> leak(Variable.Numeric source) {
    return new Leaks(profiled.stages(), tallies.rows, tallies.counts).ofAmount(tally(source));
  }

  /** Empty if the amount has one value, or none. */
  public Optional<CurveTerm> curve(Variable.Numeric source) {
    ValueSketch.Masses masses = values(source);
    boolean missing = isEverMissing(source);
    return Optional.of(masses)
        .filter(own -> own.values().length > (missing ? 0 : 1))
        .map(Curves::new)
        .map(curves -> new CurveTerm(source, curves.median(), missing, curves.curve()));
  }

  /** Whether some row lacks the amount. */
  public boolean isEverMissing(Variable.Numeric source) {
    return Arrays.stream(tally(source).missing).sum() > 0
        || earlier.values(source).map(source::number).equals(Optional.of(Double.NaN));
  }

  private Map<String, LevelCounts.Level> counts(Variable.Nominal source) {
    return kept.counts().of(categories.indexOf(source));
  }

  /** A category's kept levels, in order of name. */
  public List<String> levels(Variable.Nominal source) {
    return Stream.concat(
            counts(source).keySet().stream(),
            earlier.values(source).map(source::levels).orElse(List.of()).stream())
        .distinct()
        .sorted()
        .toList();
  }

  /** The weight of each of a category's kept levels. */
  public Map<String, Double> weights(Variable.Nominal source) {
    return counts(source).entrySet().stream()
        .collect(Collectors.toMap(Map.Entry::getKey, level -> level.getValue().weight));
  }

  /** Whether this variable was measured. */
  public boolean has(Variable source) {
    return categories.contains(source) || numbers.contains(source);
  }

  /** The same as {@link #weights}, of the rows whose windows have all closed. */
  public Map<String, Double> closedWeights(Variable.Nominal source) {
    return counts(source).entrySet().stream()
        .collect(Collectors.toMap(Map.Entry::getKey, level -> level.getValue().closedWeight));
  }

  /** How many of a category's levels were too rare to keep. */
  public long pooled(Variable.Nominal source) {
    return kept.pooled()[categories.indexOf(source)];
  }

  /** How a category's levels give the outcome away, if they do. */
  Optional<Leaks.Finding> leak(Variable.Nominal source) {
    Leaks leaks = new Leaks(profiled.stages(), tallies.rows, tallies.counts);
    return source instanceof TokenSource
        ? leaks.ofTokens(counts(source))
        : leaks.ofLevels(counts(source));
  }

  /** Rows that skip a stage, then each column that gives the outcome away. */
  public List<String> warnings() {
    Map<String, Optional<Leaks.Finding>> found = new LinkedHashMap<>();
    numbers.forEach(number -> found.put(number.name(), leak(number)));
    categories.stream()
        .filter(category -> !LevelSource.isTime(category) && category.inputs().size() == 1)
        .forEach(
            category ->
                found.merge(
                    category.inputs().get(0).column(),
                    leak(category),
                    (first, next) -> first.or(() -> next)));
    List<String> warnings = new ArrayList<>();
    OutcomeColumns.unnested(tallies.unnested, profiled.table()).ifPresent(warnings::add);
    found.keySet().removeAll(rates.keySet());
    found.forEach(
        (name, leak) ->
            leak.ifPresent(
                own -> warnings.add(own.warning(name, profiled.table().spell(OptionName.DROP)))));
    warnings.addAll(rates.values());
    return warnings;
  }

  /** The same as {@link #levels}, but for the missing one. */
  List<String> presentLevels(LevelSource source) {
    return levels(source).stream().filter(name -> !name.equals(Cells.MISSING)).toList();
  }
}
