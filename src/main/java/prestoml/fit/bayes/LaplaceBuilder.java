package prestoml.fit.bayes;

import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import prestoml.blocks.ColumnStats;
import prestoml.blocks.Split;
import prestoml.feature.CovarianceForm;
import prestoml.feature.FeatureMap;
import prestoml.feature.Term;
import prestoml.fit.Problem;
import prestoml.fit.UserUnits;
import prestoml.loss.Coefficients;
import prestoml.loss.Gradient;
import prestoml.loss.GramShape;
import prestoml.model.LaplaceSummary;
import prestoml.model.PredictiveVariance;

/**
 * Turns the Hessian at the mode into a {@link LaplaceSummary}.
 *
 * @param diagonal the Hessian's, laid out by {@code shape}
 * @param dense the result of {@code products}, whose offsets follow
 * @param gradient null unless some coefficients have limits
 */
public record LaplaceBuilder(
    ColumnStats stats,
    Optional<List<PreviousLoss.Moved>> previous,
    GramShape shape,
    double[] diagonal,
    TermProducts products,
    double[] dense,
    int[] offsets,
    double[] gradient) {
  /** Rounding to floats must not make a covariance matrix indefinite. */
  private static final double STIFFER = 1 + 4e-6;

  /** One pass, after a fit under the reach loss. */
  public static LaplaceSummary summarise(
      BayesProblem problem, EmpiricalBayesFit fit, FeatureMap features) {
    Problem rows = problem.rows();
    LaplaceBuilder sums = measure(problem, fit.mode(), features);
    Optional<LaplaceSummary> earlier = problem.previous().map(PreviousLoss::laplace);
    return new LaplaceSummary(
        rows.census().events() + problem.previous().map(PreviousLoss::events).orElse(0.0),
        IntStream.range(0, rows.boundaries()).mapToDouble(sums::total).toArray(),
        UserUnits.of(fit.mode(), rows.stats()).intercepts(),
        IntStream.range(0, rows.boundaries()).mapToDouble(problem.reachLoss()::offset).toArray(),
        fit.excess(),
        fit.overstated(),
        problem.fading(),
        earlier.map(LaplaceSummary::growth).orElse(new double[rows.boundaries()]),
        IntStream.range(0, features.terms().size())
            .mapToObj(
                t ->
                    sums.moments(
                        features.terms().get(t),
                        features.start(t),
                        fit,
                        problem.settings().priors().groupOf()))
            .toList(),
        earlier.map(own -> own.refreshes() + 1).orElse(0));
  }

  private static LaplaceBuilder measure(
      BayesProblem problem, Coefficients mode, FeatureMap features) {
    ColumnStats stats = problem.rows().stats();
    TermProducts products = TermProducts.of(mode, problem.reachLoss(), features, stats);
    double[][] dense = new double[1][];
    if (products.firstOf().length > 1) {
      problem.rows().passes().request(products, sums -> dense[0] = sums);
    }
    double[][] gradient = new double[1][];
    if (features.terms().stream().anyMatch(LaplaceBuilder::isLimited)) {
      problem.objective().gradient(mode, Split.ALL, sums -> gradient[0] = sums);
    }
    GramShape shape =
        new GramShape(mode.boundaries(), IntStream.range(0, stats.width()).toArray(), 0, false);
    double[] diagonal = problem.rows().hessian(problem.objective(), mode, Split.ALL, shape);
    return new LaplaceBuilder(
        stats,
        problem.previous().map(earlier -> earlier.at(mode, stats)),
        shape,
        diagonal,
        products,
        dense[0],
        products.offsets(),
        gradient[0]);
  }

  private static boolean isLimited(Term term) {
    return term.priorGroups().stream().anyMatch(group -> group.sign() != 0);
  }

  /** With the intercept following, as it does at the mode. */
  private float[][] slopes(Term term, int start, double[] overstated, int[] groupOf) {
    float[][] slopes = new float[shape.boundaries()][term.size()];
    for (int k = 0; k < slopes.length; k++) {
      int at = Gradient.start(k, stats.width());
      for (int i = 0; i < term.size(); i++) {
        int column = columnOf(start + i);
        if (column >= 0) {
          slopes[k][i] =
              (float)
                  ((mean(k, column) * gradient[at] - gradient[at + 1 + column])
                      / overstated[groupOf[start + i]]);
        }
      }
    }
    return slopes;
  }

  private int columnOf(int feature) {
    return stats.columns().columnOf()[feature];
  }

  private double total(int boundary) {
    return Math.max(Double.MIN_NORMAL, diagonal[shape.first(boundary, 0)]);
  }

  private double mean(int boundary, int column) {
    return diagonal[shape.first(boundary, column + 1)] / total(boundary);
  }

  private LaplaceSummary.Moments moments(
      Term term, int start, EmpiricalBayesFit fit, int[] groupOf) {
    CovarianceForm form = term.covarianceForm();
    if (form == CovarianceForm.FORECAST) {
      return LaplaceSummary.Moments.forecast(fit.level().orElseThrow().variances());
    }
    int size = term.size();
    float[][] centres = new float[shape.boundaries()][size];
    float[][] covariances =
        form == CovarianceForm.ONE_HOT ? null : new float[centres.length][form.length(size)];
    float[] units = form == CovarianceForm.DIAGONAL ? new float[size] : null;
    for (int i = 0; i < size; i++) {
      int column = columnOf(start + i);
      for (int k = 0; column >= 0 && k < centres.length; k++) {
        double mean = mean(k, column) + stats.columns().shift()[column];
        // Levels' shares must not sum to more than 1.
        centres[k][i] =
            form == CovarianceForm.ONE_HOT && (double) (float) mean > mean
                ? Math.nextDown((float) mean)
                : (float) mean;
        if (form == CovarianceForm.DIAGONAL) {
          covariances[k][i] = (float) variance(k, column);
          units[i] = (float) fit.units()[column];
        }
        for (int j = 0; form == CovarianceForm.DENSE && j <= i; j++) {
          covariances[k][PredictiveVariance.place(i, j)] =
              (float)
                  (i == j
                      ? STIFFER * variance(k, column)
                      : covariance(k, column, columnOf(start + j)));
        }
      }
    }
    return new LaplaceSummary.Moments(
        form,
        centres,
        covariances,
        units,
        isLimited(term) ? slopes(term, start, fit.overstated(), groupOf) : null);
  }

  private double variance(int boundary, int column) {
    return stats.deviation()[column] == 0
        ? 0
        : Math.max(
            0,
            diagonal[shape.second(boundary, column + 1)] / total(boundary)
                - Math.pow(mean(boundary, column), 2));
  }

  /** Of a column and an earlier one of its term. */
  private double covariance(int boundary, int column, int other) {
    if (other < 0 || stats.deviation()[column] == 0 || stats.deviation()[other] == 0) {
      return 0;
    }
    int slot = products.slotOf()[column];
    double product =
        dense[
                offsets[slot]
                    + (products.slotOf()[other] - products.firstOf()[slot]) * shape.boundaries()
                    + boundary]
            + previous.map(earlier -> earlier.get(boundary).product(column, other)).orElse(0.0);
    return product / total(boundary) - mean(boundary, column) * mean(boundary, other);
  }
}
