package prestoml.model;

import java.util.Arrays;
import java.util.stream.DoubleStream;
import prestoml.feature.Categories;
import prestoml.feature.CategoryTerm;
import prestoml.feature.CurveTerm;
import prestoml.feature.FeatureMap;
import prestoml.feature.Node;
import prestoml.feature.Term;
import prestoml.parse.Variable;
import prestoml.util.Features;

/**
 * The same function as a model's, laid out for one record at a time: the categories are looked up
 * together, and a curve has a feature for each of its bends, of which a number sets two. Immutable.
 */
public final class CollapsedModel {
  /** In the order of the terms, so that sums round as those of the model's own features do. */
  private final Summand[] summands;

  private final Categories categories;
  private final Predictor predictor;
  private final int size;
  private final WeightTable table;

  /**
   * @param start its first feature
   */
  private record Summand(Term term, int[] inputs, int start, Polyline line) {}

  /** It has a feature for each x, and then one for a missing number. */
  private record Polyline(Variable.Numeric source, double[] x) {
    void encode(Object[] values, int start, Features.Builder out) {
      double value = source.number(values);
      if (!(value > x[0] && value < x[x.length - 1])) {
        out.add(start + (Double.isNaN(value) ? x.length : value <= x[0] ? 0 : x.length - 1), 1);
        return;
      }
      // This search has no branch for the processor to guess.
      int below = 0;
      for (int span = x.length; span > 1; span -= span / 2) {
        below += x[below + span / 2] <= value ? span / 2 : 0;
      }
      double along = (value - x[below]) / (x[below + 1] - x[below]);
      out.add(start + below, 1 - along);
      out.add(start + below + 1, along);
    }
  }

  public CollapsedModel(ScoringModel model) {
    FeatureMap features = model.features();
    summands = new Summand[features.terms().size()];
    int start = 0;
    for (int t = 0; t < summands.length; t++) {
      Term term = features.terms().get(t);
      Polyline line = polyline(term);
      summands[t] = new Summand(term, features.inputsOf(t), start, line);
      start += line == null ? term.size() : line.x.length + 1;
    }
    size = start;
    categories = new Categories(features);
    predictor = model.predictor();
    table =
        WeightTable.of(predictor.linear(), size, coefficients -> collapse(coefficients, features));
  }

  /** Null unless the term is a curve that loses nothing by it. */
  private static Polyline polyline(Term term) {
    return term instanceof CurveTerm own && own.curve().hasExactBends()
        ? new Polyline(own.source(), own.collapse(new double[own.size()]).x())
        : null;
  }

  private double[] collapse(double[] coefficients, FeatureMap features) {
    double[] collapsed = new double[size];
    for (int t = 0; t < summands.length; t++) {
      double[] own = Arrays.copyOfRange(coefficients, features.start(t), features.start(t + 1));
      if (summands[t].line != null) {
        Node.PiecewiseLinear line = ((CurveTerm) summands[t].term).collapse(own);
        own =
            DoubleStream.concat(Arrays.stream(line.y()), DoubleStream.of(line.ifMissing()))
                .toArray();
      }
      System.arraycopy(own, 0, collapsed, summands[t].start, own.length);
    }
    return collapsed;
  }

  /** As {@link Predictor#logOdds(Features)}, from the row's {@link FeatureMap#values}. */
  public double[] logOdds(Object[] values, double offset) {
    int[] levels = categories.features(values);
    Features.Builder row = new Features.Builder(2 * summands.length);
    int category = 0;
    for (Summand summand : summands) {
      if (summand.term instanceof CategoryTerm) {
        int level = levels[category++];
        if (level >= 0) {
          row.add(summand.start + level, 1);
        }
      } else if (summand.line != null) {
        summand.line.encode(picked(values, summand.inputs), summand.start, row);
      } else {
        summand.term.encode(picked(values, summand.inputs), summand.start, row);
      }
    }
    Features built = row.build(size);
    return predictor.logOddsOfSums(table.times(built.indices(), built.values()), offset);
  }

  private static Object[] picked(Object[] values, int[] inputs) {
    Object[] own = new Object[inputs.length];
    for (int i = 0; i < own.length; i++) {
      own[i] = values[inputs[i]];
    }
    return own;
  }
}
