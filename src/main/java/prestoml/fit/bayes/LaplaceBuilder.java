package prestoml.fit.bayes;

import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import prestoml.blocks.ColumnStats;
import prestoml.blocks.Split;
import prestoml.feature.CovarianceForm;
import prestoml.fit.Problem;
import prestoml.loss.Coefficients;
import prestoml.loss.GramShape;
import prestoml.loss.ReachLoss;
import prestoml.model.LaplaceSummary;
import prestoml.model.PredictiveVariance;

/** Measures the terms of a {@link LaplaceSummary} at the mode, in one pass. */
final class LaplaceBuilder {
  /** Rounding to floats must not make a covariance matrix indefinite. */
  private static final double STIFFER = 1 + 4e-6;

  private final ColumnStats stats;
  private final Optional<PreviousLoss> previous;
  private final GramShape shape;
  private final TermProducts products;
  private final int[] offsets;
  private final double[] diagonal;
  private double[] dense;

  /** {@code starts} has each term's first feature, then the number of features. */
  LaplaceBuilder(
      Problem problem,
      Coefficients mode,
      ReachLoss loss,
      Optional<PreviousLoss> previous,
      int[] starts,
      List<CovarianceForm> forms) {
    stats = problem.stats();
    this.previous = previous;
    int[] slotOf = new int[stats.width() + 1];
    IntStream.Builder firstOf = IntStream.builder().add(0);
    for (int p = 0, slot = 1; p < forms.size(); p++) {
      for (int j = starts[p], first = slot;
          forms.get(p) == CovarianceForm.DENSE && j < starts[p + 1];
          j++) {
        if (columnOf(j) >= 0) {
          slotOf[columnOf(j)] = slot++;
          firstOf.add(first);
        }
      }
    }
    products = new TermProducts(mode, loss, slotOf, firstOf.build().toArray());
    offsets = products.offsets();
    if (products.firstOf().length > 1) {
      problem.passes().request(products, sums -> dense = sums);
    }
    shape = new GramShape(mode.boundaries(), IntStream.range(0, stats.width()).toArray(), 0, false);
    diagonal = problem.hessian(loss, mode, Split.ALL, shape);
  }

  private int columnOf(int feature) {
    return stats.columns().columnOf()[feature];
  }

  double[] totals() {
    return IntStream.range(0, shape.boundaries()).mapToDouble(this::total).toArray();
  }

  private double total(int boundary) {
    return Math.max(Double.MIN_NORMAL, diagonal[shape.first(boundary, 0)]);
  }

  private double mean(int boundary, int column) {
    return diagonal[shape.first(boundary, column + 1)] / total(boundary);
  }

  LaplaceSummary.Moments term(CovarianceForm form, int start, int size) {
    float[][] centres = new float[shape.boundaries()][size];
    float[][] covariances =
        form == CovarianceForm.ONE_HOT
            ? null
            : new float[centres.length]
                [form == CovarianceForm.DENSE ? size * (size + 1) / 2 : size];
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
          units[i] = (float) stats.unit()[column];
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
    return new LaplaceSummary.Moments(form, centres, covariances, units);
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
            + previous.map(earlier -> earlier.product(boundary, column, other, stats)).orElse(0.0);
    return product / total(boundary) - mean(boundary, column) * mean(boundary, other);
  }
}
