package prestoml.model;

import java.util.ArrayList;
import java.util.List;
import prestoml.feature.CategoryTerm;
import prestoml.feature.CurveTerm;
import prestoml.feature.FeatureMap;
import prestoml.feature.Term;
import prestoml.util.Features;

/**
 * The same function as a model's, laid out for one record at a time. A curve is a {@link Polyline},
 * and a known level is found in its {@link LevelWeights}; all else is encoded as usual. Immutable.
 */
public final class CollapsedModel {
  /** In the order of the terms, so that sums round as those of the model's own features do. */
  private final Summand[] summands;

  private final LevelWeights[] categories;
  private final Predictor predictor;
  private final WeightTable table;

  /**
   * @param start its first feature
   * @param category its position among the categories, or -1
   * @param line null unless it is a curve that loses nothing by it
   */
  private record Summand(Term term, int[] inputs, int start, int category, Polyline line) {}

  public CollapsedModel(ScoringModel model) {
    predictor = model.predictor();
    table = predictor.table();
    FeatureMap features = model.features();
    summands = new Summand[features.terms().size()];
    List<LevelWeights> tables = new ArrayList<>();
    for (int t = 0; t < summands.length; t++) {
      Term term = features.terms().get(t);
      int[] inputs = features.inputsOf(t);
      int start = features.start(t);
      int category = term instanceof CategoryTerm ? tables.size() : -1;
      if (category >= 0) {
        tables.add(
            new LevelWeights(inputs[0], term.vocabulary().orElseThrow().levels(), table, start));
      }
      Polyline line =
          term instanceof CurveTerm own
                  && own.curve().knots().length > 1
                  && own.curve().hasExactBends()
              ? new Polyline(own, table, start)
              : null;
      summands[t] = new Summand(term, inputs, start, category, line);
    }
    categories = tables.toArray(LevelWeights[]::new);
  }

  /** As {@link Predictor#logOdds(Features)}, from the row's {@link FeatureMap#values}. */
  public double[] logOdds(Object[] values, double offset) {
    int[] entries = LevelWeights.find(categories, values);
    double[] sums = table.intercepts().clone();
    for (Summand summand : summands) {
      if (summand.category >= 0 && entries[summand.category] >= 0) {
        categories[summand.category].addTo(sums, entries[summand.category]);
      } else if (summand.line != null) {
        summand.line.addTo(sums, picked(values, summand.inputs));
      } else {
        addEncoded(sums, summand, values);
      }
    }
    return predictor.logOddsOfSums(sums, offset);
  }

  private void addEncoded(double[] sums, Summand summand, Object[] values) {
    Features.Builder own = new Features.Builder(1);
    summand.term.encode(picked(values, summand.inputs), summand.start, own);
    Features built = own.build(predictor.boundaries().numFeatures());
    table.addTo(sums, built.indices(), built.values());
  }

  private static Object[] picked(Object[] values, int[] inputs) {
    Object[] own = new Object[inputs.length];
    for (int i = 0; i < own.length; i++) {
      own[i] = values[inputs[i]];
    }
    return own;
  }
}
