package prestoml.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Random;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.LUDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import prestoml.testing.Naive;

class ChainPosteriorTest {
  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 7})
  void theSweepsEqualTheInverseOfTheBlock(int boundaries) {
    Random random = new Random(boundaries);
    double[] curvatures = random.doubles(2L * boundaries - 1, 0, 30).toArray();
    double[] prior = random.doubles(boundaries, 0.01, 1).toArray();
    RealMatrix precision = new Array2DRowRealMatrix(boundaries, boundaries);
    for (int k = 0; k < boundaries; k++) {
      double spring = 1 / prior[k] + (k == 0 ? 0 : curvatures[boundaries + k - 1]);
      precision.addToEntry(k, k, curvatures[k] + spring);
      if (k > 0) {
        precision.addToEntry(k - 1, k - 1, spring);
        precision.addToEntry(k, k - 1, -spring);
        precision.addToEntry(k - 1, k, -spring);
      }
    }
    RealMatrix covariance = new LUDecomposition(precision).getSolver().getInverse();
    ChainPosterior posterior = new ChainPosterior(boundaries);
    posterior.solve(curvatures, prior);
    for (int k = 0; k < boundaries; k++) {
      double difference =
          covariance.getEntry(k, k)
              + (k == 0
                  ? 0
                  : covariance.getEntry(k - 1, k - 1) - 2 * covariance.getEntry(k, k - 1));
      assertThat(posterior.informed[k]).isCloseTo(1 - difference / prior[k], within(1e-10));
      assertThat(posterior.variance[k]).isCloseTo(covariance.getEntry(k, k), within(1e-12));
      if (k > 0) {
        assertThat(posterior.follows[k])
            .isCloseTo(covariance.getEntry(0, k) / covariance.getEntry(0, k - 1), within(1e-10));
      }
    }
  }

  /**
   * For slopes b, curvature H and prior covariance S it is (b' (H + 1/S)^-1 b - log |1 + S H|) / 2.
   */
  @Test
  void theBayesFactorIsTheGaussianIntegral() {
    double[] curvatures = {40, 0, 7, 2.5};
    double[] slopes = {9, 0, -4, 1.5};
    double[] prior = {0.2, 0.05, 0.01, 0.3};
    RealMatrix covariance = MatrixUtils.createRealMatrix(4, 4);
    for (int i = 0; i < 4; i++) {
      for (int j = 0; j < 4; j++) {
        covariance.setEntry(i, j, Arrays.stream(prior, 0, Math.min(i, j) + 1).sum());
      }
    }
    RealMatrix precision =
        MatrixUtils.createRealDiagonalMatrix(curvatures).add(MatrixUtils.inverse(covariance));
    double expected =
        (Naive.dot(slopes, MatrixUtils.inverse(precision).operate(slopes))
                - Math.log(new LUDecomposition(covariance.multiply(precision)).getDeterminant()))
            / 2;

    assertThat(ChainPosterior.logBayesFactor(curvatures, slopes, prior))
        .isCloseTo(expected, within(1e-10));
  }
}
