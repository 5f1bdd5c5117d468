package prestoml.fit.bayes;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import prestoml.blocks.ColumnStats;
import prestoml.blocks.Split;
import prestoml.feature.FeatureMap;
import prestoml.fit.UserUnits;
import prestoml.loss.Coefficients;
import prestoml.model.Boundaries;
import prestoml.model.Calibration;
import prestoml.model.Predictor;
import prestoml.solver.Passes;

/**
 * Further passes over the training rows with a fitted model. Features are numbered as the user's
 * are.
 */
public record FitDiagnostics(BayesProblem problem, EmpiricalBayesFit fit) {

  private ColumnStats stats() {
    return problem.rows().stats();
  }

  /**
   * How far each term moves the log-odds, and how well the predictions are calibrated at each
   * boundary.
   *
   * @param swings the standard deviation over the rows, as [term][boundary]
   */
  public record Findings(double[][] swings, List<Calibration> calibration) {}

  /** One pass. */
  public Findings measure(FeatureMap features) {
    Passes passes = problem.rows().passes();
    double[][] histogram = new double[1][];
    passes.request(new Histogram(fit.predictive(), Split.ALL), sums -> histogram[0] = sums);
    double[][] swings = new TermSwings(fit.model(), features.terms().size()).measure(passes);
    return new Findings(swings, Histogram.calibration(histogram[0], fit.model().boundaries()));
  }

  private int[] termOfColumns(FeatureMap features) {
    int[] termOf = features.termOf();
    return Arrays.stream(stats().feature()).map(j -> termOf[j]).toArray();
  }

  /**
   * One pass over a sample of the rows. For some {@code chosen} terms, how many times less sure
   * each one's change before a boundary is because the others' changes could stand in for it, as
   * [term][boundary]. It is 1 for the rest.
   */
  double[][] varianceInflation(FeatureMap features, int[] chosen) {
    int[] placeOf = new int[features.terms().size()];
    Arrays.fill(placeOf, -1);
    IntStream.range(0, chosen.length).forEach(i -> placeOf[chosen[i]] = i);
    int[] places = Arrays.stream(termOfColumns(features)).map(term -> placeOf[term]).toArray();
    double[][] found =
        VarianceInflation.measure(fit.model(), places, chosen.length, problem.rows().passes());
    double[] ones = new double[fit.model().boundaries()];
    Arrays.fill(ones, 1);
    return Arrays.stream(placeOf)
        .mapToObj(place -> place < 0 ? ones : found[place])
        .toArray(double[][]::new);
  }

  /** As {@link Predictor#variances()}; null without a category. */
  public Boundaries levelVariances() {
    Coefficients variances = fit.predictive().variances();
    return variances == null ? null : UserUnits.of(variances, stats());
  }
}
