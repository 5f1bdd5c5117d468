package prestoml.model;

import java.util.Arrays;
import java.util.stream.IntStream;
import prestoml.feature.CovarianceForm;

/**
 * How far the true effects of levels spread at each boundary. The fit's prior takes a level's
 * changes to be independent of its effect, and counts one event at several boundaries. In a real
 * funnel a good level is good at every step, so its effect grows, and the prior is too wide at the
 * first boundary and too narrow at the last. That costs the predictions little and their intervals
 * much. So each boundary's variances get a factor, which is estimated from that boundary's rows
 * alone. The estimate is rough, and the constants were chosen for coverage; see
 * docs/how-to/intervals.md.
 */
public final class LevelScales {

  /** The prior standard deviation of a factor's logarithm. */
  private static final double PRIOR_DEVIATION = 0.3;

  /**
   * A level is evidence once its rows remove about this share of its variance. Rarer ones are
   * fitted too closely by other columns.
   */
  private static final double LEAST_INFORMED = 0.02;

  private final LaplaceApproximation posterior;
  private final double[] factors;

  private LevelScales(LaplaceApproximation posterior) {
    this.posterior = posterior;
    factors = new double[posterior.boundaries()];
  }

  public static LevelScales of(LaplaceApproximation posterior) {
    LevelScales scales = new LevelScales(posterior);
    Arrays.setAll(scales.factors, scales::factor);
    // A quadratic keeps too little of rare events to estimate the later factors, which would sink
    // from refresh to refresh.
    double[] growth = scales.growth();
    Arrays.setAll(
        scales.factors,
        k -> scales.factors[k] * Math.max(1, posterior.laplace().growth()[k] / growth[k]));
    return scales;
  }

  /** The levels' variance at each boundary over that at the first, summed over the columns. */
  public double[] growth() {
    double[] sums =
        IntStream.range(0, factors.length)
            .mapToDouble(k -> levelTerms().mapToDouble(p -> variance(p, k)).sum())
            .toArray();
    return Arrays.stream(sums).map(sum -> sums[0] > 0 ? sum / sums[0] : 1).toArray();
  }

  private IntStream levelTerms() {
    return IntStream.range(0, posterior.laplace().terms().size())
        .filter(
            p ->
                posterior.term(p).form() == CovarianceForm.ONE_HOT && posterior.term(p).size() > 0);
  }

  /**
   * The variance of a level's first coefficient, or of its difference before a later boundary,
   * before it is stretched.
   */
  double step(int term, int boundary) {
    return posterior.priorVariance(term, 0, boundary);
  }

  double stretch(int boundary) {
    return Math.sqrt(factors[boundary]);
  }

  /** Of a level of which nothing is known. */
  double variance(int term, int boundary) {
    return factors[boundary] * unstretched(term, boundary);
  }

  private double unstretched(int term, int boundary) {
    return IntStream.rangeClosed(0, boundary).mapToDouble(k -> step(term, k)).sum();
  }

  /** The posterior mean of its logarithm, over a grid. */
  private double factor(int boundary) {
    double[] grid = IntStream.rangeClosed(-12, 12).mapToDouble(i -> i * 0.2).toArray();

    double[] logs =
        Arrays.stream(grid).map(log -> -Math.pow(log / PRIOR_DEVIATION, 2) / 2).toArray();
    double[] tried = Arrays.stream(grid).map(Math::exp).toArray();
    levelTerms().forEach(p -> addEvidence(p, boundary, tried, logs));
    double largest = Arrays.stream(logs).max().orElseThrow();
    double[] weights = Arrays.stream(logs).map(log -> Math.exp(log - largest)).toArray();
    return Math.exp(
        IntStream.range(0, grid.length).mapToDouble(i -> weights[i] * grid[i]).sum()
            / Arrays.stream(weights).sum());
  }

  /** A level's score at zero has variance s + s^2 v, for curvature s and a true variance v. */
  private void addEvidence(int term, int boundary, double[] tried, double[] logs) {
    double[] pull = posterior.pull(term, boundary);
    double variance = unstretched(term, boundary);
    for (int i = 0; i < pull.length; i++) {
      double curvature = posterior.curvature(term, i, boundary);
      double score = pull[i] + curvature * posterior.mode()[boundary][posterior.start(term) + i];
      for (int t = 0; curvature * variance > LEAST_INFORMED && t < tried.length; t++) {
        double prior = tried[t] * variance;
        logs[t] += (score * score / (1 / prior + curvature) - Math.log1p(prior * curvature)) / 2;
      }
    }
  }
}
