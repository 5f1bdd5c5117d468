package prestoml.fit.bayes;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.RealMatrix;
import prestoml.feature.Factor;
import prestoml.util.Matrices;

/**
 * How strongly the residuals call for the products of two factors: the log of the Bayes factor of a
 * Gaussian prior on them against none, from the loss's quadratic, once the two columns' own effects
 * are allowed to adjust.
 */
record PairEvidence(Factor first, Factor second) {
  /** The prior variances that are tried. */
  private static final double[] VARIANCES = {0.003, 0.01, 0.03, 0.1, 0.3, 1};

  /** The prior precision of the columns' own effects as they adjust. */
  private static final double OWN_PRECISION = 10;

  /**
   * From the pair's part of a {@link PairSums} result, whose evidence is so many times {@code
   * overstated}.
   */
  double of(double[] sums, int offset, double overstated) {
    int across = second.size() + 1;
    int width = (first.size() + 1) * across;
    RealMatrix raw = new Array2DRowRealMatrix(width, width);
    RealMatrix centring = new Array2DRowRealMatrix(width, width);
    for (int i = 0; i < width; i++) {
      for (int j = 0; j < width; j++) {
        raw.setEntry(
            i, j, sums[offset + width * (1 + Math.min(i, j)) + Math.max(i, j)] / overstated);
        centring.setEntry(
            i,
            j,
            centring(first, i / across, j / across) * centring(second, i % across, j % across));
      }
    }
    RealMatrix information = centring.multiply(raw).multiply(centring.transpose());
    RealMatrix pull =
        centring
            .multiply(new Array2DRowRealMatrix(Arrays.copyOfRange(sums, offset, offset + width)))
            .scalarMultiply(1 / overstated);

    int[] own = IntStream.range(0, width).filter(i -> i < across || i % across == 0).toArray();
    int[] products =
        IntStream.range(0, width).filter(i -> i >= across && i % across != 0).toArray();
    RealMatrix shared = information.getSubMatrix(own, products);
    // The products get no credit for what the columns' own effects could take up, in curvature or
    // in pull.
    RealMatrix takenUp =
        Matrices.factor(information.getSubMatrix(own, own), OWN_PRECISION)
            .getSolver()
            .solve(shared)
            .transpose();
    RealMatrix left =
        information.getSubMatrix(products, products).subtract(takenUp.multiply(shared));
    int[] only = {0};
    RealMatrix gradient =
        pull.getSubMatrix(products, only).subtract(takenUp.multiply(pull.getSubMatrix(own, only)));
    return Arrays.stream(VARIANCES)
        .map(variance -> Matrices.logBayesFactor(left, gradient, variance))
        .max()
        .orElseThrow();
  }

  /** An entry of the matrix that turns (1, x) into (1, x - centre). */
  private static double centring(Factor factor, int row, int column) {
    return row == column ? 1 : column == 0 ? -factor.centres()[row - 1] : 0;
  }
}
