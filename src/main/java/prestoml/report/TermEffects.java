package prestoml.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import prestoml.feature.EffectGrid;
import prestoml.feature.FeatureMap;
import prestoml.model.FunnelData;
import prestoml.model.PredictiveVariance;
import prestoml.model.SandwichCovariance;
import prestoml.util.Features;

/**
 * What each value or level of a term does to the log-odds, against the term's average over the
 * training rows.
 */
public final class TermEffects {
  private final FunnelData data;
  private final FeatureMap features;
  private final double[][] coefficients;
  private final double[] means;
  private SandwichCovariance covariance;

  /** The effect at each point of a term's {@link EffectGrid}. */
  public record Effects(int term, EffectGrid.Shape shape, List<Point> points) {}

  /**
   * One value or level.
   *
   * @param value NaN unless it is an amount's
   * @param share of the training weight; NaN unless it is a level's
   * @param features the term's own
   * @param logOdds for each boundary
   */
  public record Point(
      String label, double value, double share, Features features, double[] logOdds) {
    double last() {
      return logOdds[logOdds.length - 1];
    }
  }

  public TermEffects(FunnelData data) {
    this.data = data;
    features = data.features();
    coefficients = data.boundaries().dense();
    means = data.allMeans();
  }

  /** A term's log-odds at each boundary, on average over the training rows. */
  double[] average(int term) {
    double[] own = Arrays.copyOfRange(means, features.start(term), features.start(term + 1));
    return logOdds(term, new Features(own.length, IntStream.range(0, own.length).toArray(), own));
  }

  double[] logOdds(int term, Features own) {
    return Arrays.stream(coefficients)
        .mapToDouble(line -> own.dot(line, features.start(term)))
        .toArray();
  }

  /** {@code shares} is as in {@link prestoml.feature.Term#effectGrid}. */
  public Effects of(int term, int shares) {
    EffectGrid grid = features.terms().get(term).effectGrid(shares);
    double[] average =
        grid.shape().isAgainstAverage() ? average(term) : new double[coefficients.length];
    List<Point> points = new ArrayList<>();
    for (EffectGrid.Point point : grid.points()) {
      double[] logOdds = logOdds(term, point.features());
      Arrays.setAll(logOdds, k -> logOdds[k] - average[k]);
      double share =
          point.indicator() < 0 ? Double.NaN : means[features.start(term) + point.indicator()];
      points.add(new Point(point.label(), point.value(), share, point.features(), logOdds));
    }
    return new Effects(term, grid.shape(), points);
  }

  /**
   * From one of the points to the standard deviation of its log-odds at each boundary. Empty if
   * there is no point, or the model has no Laplace approximation.
   */
  public Optional<Function<Point, double[]>> deviations(Effects effects) {
    if (data.laplace() == null || effects.points.isEmpty()) {
      return Optional.empty();
    }
    if (covariance == null) {
      covariance = new SandwichCovariance(data.posterior(), data.training().stoppedShares());
    }
    int start = features.start(effects.term);
    PredictiveVariance.Quadratic variance =
        covariance.term(
            effects.term, (boundary, i) -> effects.shape.isAgainstAverage() ? means[start + i] : 0);
    return Optional.of(
        point -> {
          double[] variances = new double[coefficients.length];
          variance.add(point.features, 0, point.features.indices().length, 0, variances);
          return Arrays.stream(variances).map(Math::sqrt).toArray();
        });
  }
}
