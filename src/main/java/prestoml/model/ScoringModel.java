package prestoml.model;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import prestoml.feature.FeatureMap;
import prestoml.feature.Node;
import prestoml.feature.Term;
import prestoml.parse.CellSource;
import prestoml.util.Checks;

/**
 * All that is needed to score raw cells. {@code transform}, {@code predict} and the Scorer use it
 * alike. Immutable.
 *
 * @param variance for intervals; null if the model has none, or they are not wanted
 * @param gaps as in {@link SeenRows#gaps}
 */
public record ScoringModel(
    List<String> stages,
    FeatureMap features,
    Predictor predictor,
    PredictiveVariance variance,
    Map<String, Double> gaps)
    implements Serializable {
  public ScoringModel {
    gaps = new LinkedHashMap<>(gaps);
    Checks.require(
        features.size() == predictor.boundaries().numFeatures(),
        "its columns do not match its coefficients");
    Checks.require(
        variance == null || variance.fits(stages.size() - 1, features),
        "the variances do not match the features");
  }

  /** The same model behind {@link FeatureMap#readBy}. */
  public ScoringModel readBy(UnaryOperator<CellSource> reader) {
    return new ScoringModel(stages, features.readBy(reader), predictor, variance, gaps);
  }

  /** For one stream of rows. */
  public RowWatch watch() {
    return new RowWatch(features, gaps);
  }

  /** Intervals that are meant to hold the true chance for this share of rows. */
  public Intervals intervals(double level) {
    Checks.require(
        variance != null,
        "This model has no intervals. Train it with FunnelClassifier or 'prestoml train' of this release.");
    return new Intervals(predictor.variances().isPresent(), variance, Intervals.deviations(level));
  }

  /** The model's function, with the coefficients multiplied in. */
  public ScoringGraph graph() {
    return new ScoringGraph(
        stages,
        sums(predictor.boundaries()),
        predictor.variances().map(this::sums),
        features.offset(),
        predictor.link());
  }

  private List<Node.Sum> sums(Boundaries linear) {
    double[][] coefficients = linear.dense();
    List<Term> terms = features.terms();
    List<Node.Sum> sums = new ArrayList<>();
    for (int k = 0; k < coefficients.length; k++) {
      List<Node> nodes = new ArrayList<>();
      for (int t = 0; t < terms.size(); t++) {
        double[] own =
            Arrays.copyOfRange(coefficients[k], features.start(t), features.start(t + 1));
        nodes.add(terms.get(t).collapse(own));
      }
      sums.add(new Node.Sum(linear.intercepts()[k], nodes));
    }
    return sums;
  }
}
