package prestoml.data.plan;

import java.io.Serializable;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.spark.sql.Row;
import prestoml.data.ColumnBatch;
import prestoml.data.ColumnBatches;
import prestoml.data.label.Outcomes;
import prestoml.parse.Cells;
import prestoml.spark.exec.Bytes;
import prestoml.util.Text;

/**
 * Finds amounts that were computed from the outcome's own counts, in some of a table's first rows.
 */
record RateLeaks(Sample sample, List<String> stages, List<ColumnPlan.Numbers> numbers) {
  private static final int ROWS_TRIED = 1000;

  /** With more amounts, only their products with the counts go untried. */
  private static final int MOST_PAIRED = 40;

  /** By column, then by row. */
  record Sample(double[][] counts, double[][] amounts) implements Serializable {}

  /** A warning for each. {@code drop} is the setting that leaves a column out. */
  static List<String> find(
      ColumnBatches batches, Outcomes outcomes, List<ColumnPlan.Numbers> numbers, String drop) {
    if (numbers.isEmpty()) {
      return List.of();
    }
    ColumnPlan.Numbers[] sources = numbers.toArray(ColumnPlan.Numbers[]::new);
    int[] columns = batches.positions(numbers.stream().map(ColumnPlan.Numbers::column).toList());
    List<Sample> parts =
        batches
            .rdd()
            .map(batch -> Bytes.of(sample(batch, outcomes, sources, columns)))
            .take(20)
            .stream()
            .map(bytes -> Bytes.read(bytes, Sample.class))
            .toList();
    RateLeaks leaks =
        new RateLeaks(
            new Sample(joined(parts, Sample::counts), joined(parts, Sample::amounts)),
            outcomes.cells().stages(),
            numbers);
    List<String> warnings = new ArrayList<>();
    for (int i = 0; i < sources.length; i++) {
      Optional<String> formula = leaks.formula(i);
      if (formula.isPresent()) {
        warnings.add(
            Text.format(
                "Column %s is computed from the outcome (%s), so it gives that away and the model will fail on new rows. Leave it out with %s.",
                Cells.quote(sources[i].source().name()), formula.get(), drop));
      }
    }
    return warnings;
  }

  private static Sample sample(
      ColumnBatch batch, Outcomes outcomes, ColumnPlan.Numbers[] sources, int[] columns) {
    int rows = Math.min(ROWS_TRIED, batch.rows());
    double[][] counts = new double[outcomes.cells().stages().size()][rows];
    double[][] amounts = new double[sources.length][rows];
    for (int row = 0; row < rows; row++) {
      Row outcome = outcomes.outcome(batch, row);
      for (int k = 0; k < counts.length; k++) {
        counts[k][row] = outcome.getDouble(k);
      }
      for (int i = 0; i < amounts.length; i++) {
        amounts[i][row] = sources[i].source().read(batch.cell(row, columns[i]));
      }
    }
    return new Sample(counts, amounts);
  }

  private static double[][] joined(List<Sample> parts, Function<Sample, double[][]> side) {
    return IntStream.range(0, side.apply(parts.get(0)).length)
        .mapToObj(
            i ->
                parts.stream()
                    .flatMapToDouble(part -> Arrays.stream(side.apply(part)[i]))
                    .limit(ROWS_TRIED)
                    .toArray())
        .toArray(double[][]::new);
  }

  private Optional<String> formula(int amount) {
    Rounded values = Rounded.of(sample.amounts[amount]);
    if (Arrays.stream(values.values).distinct().count() < 4) {
      return Optional.empty();
    }
    double[][] counts = sample.counts;
    for (int k = 1; k < counts.length; k++) {
      double[] later = counts[k];
      String name = Cells.quote(stages.get(k));
      for (int j = 0; j < k; j++) {
        double[] earlier = counts[j];
        if (values.follow(row -> later[row] / earlier[row])
            || values.follow(row -> earlier[row] / later[row])) {
          return Optional.of("a rate of " + name + " and " + Cells.quote(stages.get(j)));
        }
        if (values.areExactly(row -> earlier[row] - later[row])
            || values.areExactly(row -> 1 - later[row] / earlier[row])) {
          return Optional.of("the drop from " + Cells.quote(stages.get(j)) + " to " + name);
        }
      }
      for (int other = 0;
          other < sample.amounts.length && sample.amounts.length <= MOST_PAIRED;
          other++) {
        double[] total = sample.amounts[other];
        if (other != amount && values.follow(row -> total[row] / later[row])) {
          return Optional.of(Cells.quote(numbers.get(other).source().name()) + " over " + name);
        }
      }
    }
    // A budget that is spent on clicks may be known beforehand, so the first of several boundaries
    // is passed over.
    for (int k = counts.length - 1; k >= Math.min(2, counts.length - 1); k--) {
      double[] count = counts[k];
      long with = Arrays.stream(count).filter(events -> events > 0).count();
      if (Math.min(with, count.length - with) >= 8
          && IntStream.range(0, count.length)
              .allMatch(row -> (values.values[row] > 0) == (count[row] > 0))) {
        return Optional.of("it is above zero just where " + Cells.quote(stages.get(k)) + " is");
      }
    }
    return Optional.empty();
  }

  /**
   * A column's values as a report has rounded them.
   *
   * @param step the worth of the last digit that any has
   */
  private record Rounded(double[] values, double step) {
    static Rounded of(double[] values) {
      int digits =
          Arrays.stream(values)
              .filter(Double::isFinite)
              .mapToInt(value -> BigDecimal.valueOf(value).stripTrailingZeros().scale())
              .max()
              .orElse(0);
      return new Rounded(values, Math.pow(10, -Math.max(0, digits)));
    }

    /**
     * Whether nine in ten are these, or a hundred or a thousand times these, to their rounding or
     * to a hundredth.
     */
    boolean follow(IntToDoubleFunction formula) {
      return agree(formula, 0.01);
    }

    boolean areExactly(IntToDoubleFunction formula) {
      return agree(formula, 1e-6);
    }

    private boolean agree(IntToDoubleFunction formula, double share) {
      int[] telling =
          IntStream.range(0, values.length)
              .filter(row -> values[row] > 0 && Double.isFinite(formula.applyAsDouble(row)))
              .toArray();
      for (double scale : new double[] {1, 100, 1000}) {
        IntPredicate close =
            row ->
                Math.abs(scale * formula.applyAsDouble(row) - values[row])
                    <= 0.51 * step + share * values[row];
        if (telling.length >= 5
            && 10 * Arrays.stream(telling).filter(close).count() >= 9L * telling.length) {
          return true;
        }
      }
      return false;
    }
  }
}
