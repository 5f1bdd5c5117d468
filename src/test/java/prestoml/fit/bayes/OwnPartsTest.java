package prestoml.fit.bayes;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.Stream;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import prestoml.blocks.Block;
import prestoml.blocks.CodedBlock;
import prestoml.blocks.Stops;
import prestoml.model.ChainPosterior;
import prestoml.testing.RandomFields;

class OwnPartsTest {
  private static final int ROWS = 90;
  private static final int BOUNDARIES = 3;

  /** With few entries the work is done for each of them, and with many for each row. */
  @ParameterizedTest
  @ValueSource(ints = {4, 60})
  void eachFeatureTakesOutItsCovarianceTimesTheResiduals(int entries) {
    Random random = new Random(entries);
    double[][] written = new double[ROWS][4];
    Block block =
        CodedBlock.of(Stops.eachOf(ROWS), RandomFields.of(entries, random, written), 4, null, null);
    double[] means = {0.1, -0.2, 0.3, 0};
    double[] chains = new double[2 * BOUNDARIES * 4];
    RealMatrix[] covariances = new RealMatrix[4];
    for (int column = 0; column < 4; column++) {
      double[] curvatures =
          Arrays.copyOf(random.doubles(BOUNDARIES, 1, 5).toArray(), 2 * BOUNDARIES - 1);
      ChainPosterior posterior = new ChainPosterior(BOUNDARIES);
      posterior.solve(curvatures, new double[] {1, 0.5, 0.25});
      System.arraycopy(posterior.variance, 0, chains, 2 * BOUNDARIES * column, BOUNDARIES);
      System.arraycopy(posterior.follows, 0, chains, (2 * column + 1) * BOUNDARIES, BOUNDARIES);
      RealMatrix prior =
          MatrixUtils.createRealMatrix(new double[][] {{3, -2, 0}, {-2, 6, -4}, {0, -4, 4}});
      covariances[column] =
          MatrixUtils.inverse(
              prior.add(
                  MatrixUtils.createRealDiagonalMatrix(Arrays.copyOf(curvatures, BOUNDARIES))));
    }
    double[][] residuals =
        Stream.generate(() -> random.doubles(ROWS, -1, 1).toArray())
            .limit(BOUNDARIES)
            .toArray(double[][]::new);
    double[][] logOdds = new double[BOUNDARIES][ROWS];

    int[] days =
        new OwnParts(chains, means, new int[] {-1, -1, -1, 7}, BOUNDARIES)
            .takeOut(block, residuals, logOdds);

    for (int row = 0; row < ROWS; row++) {
      RealVector expected = new ArrayRealVector(BOUNDARIES);
      for (int column = 0; column < 3; column++) {
        double square =
            written[row][column] == 0 ? 0 : Math.pow(written[row][column] - means[column], 2);
        expected =
            expected.subtract(
                covariances[column]
                    .operate(MatrixUtils.createRealMatrix(residuals).getColumnVector(row))
                    .mapMultiply(square));
      }
      assertThat(MatrixUtils.createRealMatrix(logOdds).getColumn(row))
          .containsExactly(expected.toArray(), within(1e-12));
      assertThat(days[row]).isEqualTo(written[row][3] == 0 ? 0 : 7);
    }
  }
}
