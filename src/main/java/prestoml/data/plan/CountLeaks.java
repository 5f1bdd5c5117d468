package prestoml.data.plan;

import java.io.Serializable;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.apache.commons.math3.special.Gamma;
import org.apache.spark.sql.Row;
import prestoml.data.ColumnBatch;
import prestoml.data.ColumnBatches;
import prestoml.data.label.Outcomes;
import prestoml.parse.CellSource;
import prestoml.parse.Cells;
import prestoml.parse.NumberSource;
import prestoml.spark.exec.Bytes;
import prestoml.util.Indices;
import prestoml.util.Text;

/**
 * Finds columns that follow from the outcome's own counts, in some of a table's first rows. An
 * honest column may tell a row's rate, but not the luck in its count.
 */
record CountLeaks(Sample sample, List<String> stages, List<String> names) {
  private static final int ROWS_TRIED = 2000;

  /** With more columns, only their products with the counts go untried. */
  private static final int MOST_PAIRED = 40;

  /** So many rows must be able to tell a leak from an honest column. */
  private static final int LEAST_TELLING = 8;

  /** At most one in so many of those may speak against a leak. */
  private static final int EXCEPTIONS = 20;

  /**
   * By column, then by row. A level is a positive number of its own that is not whole, and a gap is
   * NaN.
   */
  record Sample(double[][] counts, double[][] amounts) implements Serializable {}

  /** A warning for each, by name. {@code drop} is the setting that leaves a column out. */
  static Map<String, String> find(
      ColumnBatches batches, Outcomes outcomes, List<CellSource> inputs, String drop) {
    CellSource[] sources = inputs.toArray(CellSource[]::new);
    int[] columns = batches.positions(inputs.stream().map(CellSource::column).toList());
    List<Sample> parts =
        batches
            .rdd()
            .map(batch -> Bytes.of(sample(batch, outcomes, sources, columns)))
            .take(20)
            .stream()
            .map(bytes -> Bytes.read(bytes, Sample.class))
            .toList();
    List<String> names =
        inputs.stream()
            .map(own -> own instanceof NumberSource number ? number.name() : own.column())
            .toList();
    CountLeaks leaks =
        new CountLeaks(
            new Sample(joined(parts, Sample::counts), joined(parts, Sample::amounts)),
            outcomes.cells().stages(),
            names);
    Map<String, String> warnings = new LinkedHashMap<>();
    for (int i = 0; i < sources.length; i++) {
      String name = names.get(i);
      leaks
          .evidence(i)
          .ifPresent(
              evidence ->
                  warnings.put(
                      name,
                      Text.format(
                          "Column %s is computed from the outcome (%s), so it gives that away and the model will fail on new rows. Leave it out with %s.",
                          Cells.quote(name), evidence, drop)));
    }
    return warnings;
  }

  private static Sample sample(
      ColumnBatch batch, Outcomes outcomes, CellSource[] sources, int[] columns) {
    int rows = Math.min(ROWS_TRIED, batch.rows());
    double[][] counts = new double[outcomes.cells().stages().size()][rows];
    double[][] amounts = new double[sources.length][rows];
    for (int i = 0; i < rows; i++) {
      // Reports are often sorted by a count.
      int row = (int) ((long) i * batch.rows() / rows);
      Row outcome = outcomes.outcome(batch, row);
      for (int k = 0; k < counts.length; k++) {
        counts[k][i] = outcome.getDouble(k);
      }
      for (int j = 0; j < amounts.length; j++) {
        Object value = sources[j].value(batch.cell(row, columns[j]));
        amounts[j][i] =
            value instanceof Double number
                ? number
                : value.equals(Cells.MISSING)
                    ? Double.NaN
                    : Integer.toUnsignedLong(value.hashCode()) + 0.5;
      }
    }
    return new Sample(counts, amounts);
  }

  private static double[][] joined(List<Sample> parts, Function<Sample, double[][]> side) {
    int stride =
        1 + (parts.stream().mapToInt(part -> part.counts[0].length).sum() - 1) / ROWS_TRIED;
    return IntStream.range(0, side.apply(parts.get(0)).length)
        .mapToObj(
            i ->
                parts.stream()
                    .flatMapToDouble(part -> Arrays.stream(side.apply(part)[i]))
                    .toArray())
        .map(
            all ->
                IntStream.iterate(0, row -> row < all.length, row -> row + stride)
                    .mapToDouble(row -> all[row])
                    .toArray())
        .toArray(double[][]::new);
  }

  private IntStream rows() {
    return IntStream.range(0, sample.counts[0].length);
  }

  Optional<String> evidence(int column) {
    double[] values = sample.amounts[column];
    Optional<String> found = formula(column);
    for (int k = stages.size() - 1; k > 0 && found.isEmpty(); k--) {
      double[] count = sample.counts[k];
      String name = Cells.quote(stages.get(k));
      if (coincide(row -> values[row] > 0, count)) {
        found =
            Optional.of(
                "it is "
                    + (Arrays.stream(values).anyMatch(value -> value <= 0)
                        ? "above zero"
                        : "filled")
                    + " just where "
                    + name
                    + " is above zero");
      } else if (coincide(row -> !Double.isNaN(values[row]), count)) {
        found = Optional.of("it is filled just where " + name + " is above zero");
      } else if (coincide(byValue(values, count), count)) {
        found = Optional.of("its value tells just where " + name + " is above zero");
      } else if (isNested(values, count, 1)) {
        found = Optional.of("it is hardly ever above " + name + ", like a part of that");
      } else if (isNested(values, count, -1)) {
        found = Optional.of("it is hardly ever below " + name + ", like an earlier stage");
      } else if (isTooClose(values, count)) {
        found = Optional.of("it follows " + name + " more closely than any forecast could");
      }
    }
    return found;
  }

  private Optional<String> formula(int amount) {
    Rounded values = Rounded.of(sample.amounts[amount]);
    if (Arrays.stream(values.values()).distinct().count() < 4) {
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
          return Optional.of(Cells.quote(names.get(other)) + " over " + name);
        }
      }
    }
    return Optional.empty();
  }

  /**
   * Marks the rows whose value mostly has events. None if the values are many, or merely tell the
   * rows' sizes.
   */
  private IntPredicate byValue(double[] values, double[] count) {
    Map<Double, Integer> votes = new HashMap<>();
    rows().forEach(row -> votes.merge(values[row], count[row] > 0 ? 1 : -1, Integer::sum));
    IntPredicate marked = row -> votes.get(values[row]) > 0;
    int[] bySize = bySize().toArray();
    long changes =
        IntStream.range(1, bySize.length)
            .filter(i -> marked.test(bySize[i]) != marked.test(bySize[i - 1]))
            .count();
    return votes.size() * 2 * LEAST_TELLING <= count.length && changes >= 2 * LEAST_TELLING
        ? marked
        : row -> false;
  }

  private IntStream bySize() {
    return Indices.sortedBy(sample.counts[0].length, row -> sample.counts[0][row]);
  }

  /** Whether a mark is on the rows that have events, and on no others, but for a few. */
  private boolean coincide(IntPredicate marked, double[] count) {
    long with = rows().filter(row -> count[row] > 0).count();
    long without = count.length - with;
    return Math.min(with, without) >= LEAST_TELLING
        && EXCEPTIONS * rows().filter(row -> count[row] > 0 && !marked.test(row)).count() <= with
        && EXCEPTIONS * rows().filter(row -> !(count[row] > 0) && marked.test(row)).count()
            <= without;
  }

  /**
   * Whether whole numbers keep to one side of the count, though they would often pass both another
   * draw of it and that of a row of the same size. {@code sign} is 1 for staying below, and -1 for
   * above.
   */
  private boolean isNested(double[] values, double[] count, int sign) {
    int[] known = bySize().filter(row -> !Double.isNaN(values[row])).toArray();
    if (!Arrays.stream(known)
        .allMatch(row -> values[row] >= 0 && values[row] == Math.rint(values[row]))) {
      return false;
    }
    long passes = Arrays.stream(known).filter(row -> sign * (values[row] - count[row]) > 0).count();
    long ofNeighbours =
        IntStream.range(1, known.length)
            .filter(i -> sign * (values[known[i]] - count[known[i - 1]]) > 0)
            .count();
    double needed = Math.max(2 * LEAST_TELLING, EXCEPTIONS * (double) passes);
    return (double) ofNeighbours >= needed
        && Arrays.stream(known)
                .filter(row -> count[row] < 1e6)
                .mapToDouble(
                    row ->
                        sign > 0
                            ? under(values[row], count[row])
                            : 1 - under(values[row] + 1, count[row]))
                .sum()
            >= needed;
  }

  /** The chance that a Poisson count of this mean is under a whole number. */
  private static double under(double value, double mean) {
    return value > 0 ? Gamma.regularizedGammaQ(value, mean) : 0;
  }

  /** Whether a multiple of the values misses the counts by far less than their binomial noise. */
  private boolean isTooClose(double[] values, double[] count) {
    double[] trials = sample.counts[0];
    int[] known = rows().filter(row -> values[row] >= 0).toArray();
    double scale =
        Arrays.stream(known).mapToDouble(row -> count[row]).sum()
            / Arrays.stream(known).mapToDouble(row -> values[row]).sum();
    DoubleSummaryStatistics misses =
        Arrays.stream(known)
            .filter(row -> scale * values[row] >= 2 && scale * values[row] < trials[row] / 2)
            .mapToDouble(
                row -> {
                  double mean = scale * values[row];
                  return Math.pow(count[row] - mean, 2) / (mean * (1 - mean / trials[row]));
                })
            .summaryStatistics();
    // Chernoff's bound on a chi-squared mean.
    double dispersion = misses.getAverage();
    return misses.getCount() >= LEAST_TELLING
        && dispersion < 0.6
        && (double) misses.getCount() / 2 * (dispersion - 1 - Math.log(dispersion)) > 14
        && Arrays.stream(known).mapToDouble(row -> count[row]).distinct().count() > 3;
  }
}
