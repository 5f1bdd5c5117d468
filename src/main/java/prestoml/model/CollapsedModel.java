package prestoml.model;

import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import prestoml.feature.CategoryTerm;
import prestoml.feature.Curve;
import prestoml.feature.CurveTerm;
import prestoml.feature.FeatureMap;
import prestoml.feature.Node;
import prestoml.feature.Term;
import prestoml.parse.Variable;
import prestoml.util.Features;

/**
 * A model laid out for one record at a time. It never writes the record's features out: a category
 * is one look-up, and a curve is one search and one line. Immutable.
 */
public final class CollapsedModel {
  private final Predictor predictor;
  private final int boundaries;

  /**
   * Of each boundary's linear predictor, and then of any variance. Every table has these side by
   * side.
   */
  private final double[] intercepts;

  /** In the order of the terms, so that sums round as those of the features do. */
  private final Summand[] summands;

  private sealed interface Summand {}

  private record Category(CategoryTerm term, int input, double[] table) implements Summand {}

  /** The table has a row for each x, and then one for a missing number. */
  private record Polyline(Variable.Numeric source, int[] inputs, double[] x, double[] table)
      implements Summand {}

  private record Other(Term term, int[] inputs, double[] table) implements Summand {}

  public CollapsedModel(ScoringModel model) {
    predictor = model.predictor();
    boundaries = predictor.boundaries().count();
    List<Boundaries> linear =
        Stream.concat(Stream.of(predictor.boundaries()), predictor.variances().stream()).toList();
    intercepts = linear.stream().flatMapToDouble(own -> Arrays.stream(own.intercepts())).toArray();
    List<double[]> coefficients = linear.stream().flatMap(own -> Stream.of(own.dense())).toList();
    FeatureMap features = model.features();
    summands = new Summand[features.terms().size()];
    for (int t = 0; t < features.terms().size(); t++) {
      Term term = features.terms().get(t);
      int from = features.start(t);
      List<double[]> own =
          coefficients.stream()
              .map(line -> Arrays.copyOfRange(line, from, from + term.size()))
              .toList();
      if (term instanceof CategoryTerm category) {
        summands[t] = new Category(category, features.inputsOf(t)[0], interleaved(own));
      } else if (term instanceof CurveTerm curve && curve.curve().hasExactBends()) {
        summands[t] = polyline(own.stream().map(curve::collapse).toList(), features.inputsOf(t));
      } else {
        summands[t] = new Other(term, features.inputsOf(t), interleaved(own));
      }
    }
  }

  private static Polyline polyline(List<Node.PiecewiseLinear> lines, int[] inputs) {
    List<double[]> heights =
        lines.stream()
            .map(
                line ->
                    DoubleStream.concat(Arrays.stream(line.y()), DoubleStream.of(line.ifMissing()))
                        .toArray())
            .toList();
    return new Polyline(lines.get(0).input(), inputs, lines.get(0).x(), interleaved(heights));
  }

  private static double[] interleaved(List<double[]> lines) {
    double[] table = new double[lines.size() * lines.get(0).length];
    Arrays.setAll(table, at -> lines.get(at % lines.size())[at / lines.size()]);
    return table;
  }

  /** As {@link Predictor#logOdds(Features)}, from the row's {@link FeatureMap#values}. */
  public double[] logOdds(Object[] values, double offset) {
    double[] sums = intercepts.clone();
    // All the look-ups come before their rows are fetched, so that the waits for memory overlap.
    int[] rows = new int[summands.length];
    for (int t = 0; t < rows.length; t++) {
      if (summands[t] instanceof Category category) {
        rows[t] = category.term.feature((String) values[category.input]);
      }
    }
    for (int t = 0; t < rows.length; t++) {
      if (summands[t] instanceof Category category && rows[t] >= 0) {
        add(category.table, rows[t], 1, sums);
      } else if (summands[t] instanceof Polyline curve) {
        add(curve, curve.source.number(picked(values, curve.inputs)), sums);
      } else if (summands[t] instanceof Other other) {
        add(other, values, sums);
      }
    }
    return predictor.logOdds(
        Arrays.copyOf(sums, boundaries),
        sums.length > boundaries ? Arrays.copyOfRange(sums, boundaries, sums.length) : null,
        offset);
  }

  private static Object[] picked(Object[] values, int[] inputs) {
    Object[] own = new Object[inputs.length];
    for (int i = 0; i < own.length; i++) {
      own[i] = values[inputs[i]];
    }
    return own;
  }

  private static void add(Polyline curve, double value, double[] sums) {
    double[] x = curve.x;
    if (!(value > x[0] && value < x[x.length - 1])) {
      add(curve.table, Double.isNaN(value) ? x.length : value <= x[0] ? 0 : x.length - 1, 1, sums);
      return;
    }
    // This search has no branch for the processor to guess.
    int below = 0;
    for (int span = x.length; span > 1; span -= span / 2) {
      below += x[below + span / 2] <= value ? span / 2 : 0;
    }
    double along = (value - x[below]) / (x[below + 1] - x[below]);
    add(curve.table, below, 1 - along, sums);
    add(curve.table, below + 1, along, sums);
  }

  private static void add(Other other, Object[] values, double[] sums) {
    Features.Builder builder = new Features.Builder(Curve.DEPTH);
    other.term.encode(picked(values, other.inputs), 0, builder);
    Features own = builder.build(other.term.size());
    for (int i = 0; i < own.values().length; i++) {
      add(other.table, own.indices()[i], own.values()[i], sums);
    }
  }

  private static void add(double[] table, int row, double factor, double[] sums) {
    for (int k = 0, at = row * sums.length; k < sums.length; k++) {
      sums[k] += factor * table[at + k];
    }
  }
}
