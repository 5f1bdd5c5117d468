package prestoml.fit.bayes;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.LUDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import prestoml.blocks.ColumnStats;
import prestoml.feature.PriorGroups;
import prestoml.loss.Coefficients;
import prestoml.loss.GramShape;
import prestoml.testing.Data;
import prestoml.testing.NaiveReach;
import prestoml.util.Matrices;

/**
 * In a Gaussian model, where each coefficient is seen once with noise, the marginal likelihood has
 * a closed form.
 */
class PriorVariancesTest {
  private static final int COLUMNS = 3000;
  private static final double[] PRECISIONS = {40, 15};
  private static final int[] ALL = IntStream.range(0, COLUMNS).toArray();
  private static final GramShape SHAPE = new GramShape(2, ALL, 0, false);

  /** [boundary][column]: effects of deviation 0.5, which change by 0.3. */
  private final double[][] seen = new double[2][];

  PriorVariancesTest() {
    double[] first = BayesFits.gaussians(1, COLUMNS, 0.5);
    double[] change = BayesFits.gaussians(2, COLUMNS, 0.3);
    for (int k = 0; k < 2; k++) {
      seen[k] = BayesFits.gaussians(3 + k, COLUMNS, 1 / Math.sqrt(PRECISIONS[k]));
      Matrices.addTo(seen[k], first);
    }
    Matrices.addTo(seen[1], change);
  }

  private static PriorVariances start() {
    ColumnStats stats =
        ColumnStats.measure(Data.blocks(BayesFits.levels(1, 1, 0, new double[COLUMNS])));
    return new PriorVariances(
        new PriorGroups(
            new int[COLUMNS],
            List.of(new PriorGroups.Group("x", PriorGroups.Kind.LEVEL, COLUMNS)),
            new int[1]),
        stats,
        2);
  }

  private static double[] variances(PriorVariances prior) {
    return Arrays.stream(prior.deviations(2)).mapToDouble(own -> own[0] * own[0]).toArray();
  }

  /** The covariance of a column's two coefficients, and of what is seen of them. */
  private static RealMatrix covariance(double[] variances, boolean withNoise) {
    RealMatrix prior =
        MatrixUtils.createRealMatrix(
            new double[][] {
              {variances[0], variances[0]}, {variances[0], variances[0] + variances[1]}
            });
    return withNoise
        ? prior.add(
            MatrixUtils.createRealDiagonalMatrix(
                new double[] {1 / PRECISIONS[0], 1 / PRECISIONS[1]}))
        : prior;
  }

  /** Updates from the exact mode, with a Hessian that claims so many times the true precision. */
  private void update(PriorVariances prior, double claimed) {
    double[][] mode =
        covariance(variances(prior), false)
            .multiply(MatrixUtils.inverse(covariance(variances(prior), true)))
            .multiply(MatrixUtils.createRealMatrix(seen))
            .getData();
    double[] hessian = new double[SHAPE.first(2, 0)];
    for (int k = 0; k < 2; k++) {
      hessian[SHAPE.first(k, 0)] = 1;
      Arrays.fill(
          hessian, SHAPE.second(k, 1), SHAPE.second(k, COLUMNS + 1), claimed * PRECISIONS[k]);
    }
    prior.update(new Coefficients(COLUMNS, new double[2], ALL, mode), hessian, SHAPE, 1);
  }

  @Test
  void theUpdatesSettleWhereTheMarginalLikelihoodIsHighest() {
    RealMatrix data = MatrixUtils.createRealMatrix(seen);
    RealMatrix squares = data.multiply(data.transpose()).scalarMultiply(1.0 / COLUMNS);
    double[] best =
        NaiveReach.minimise(
            logs -> {
              RealMatrix marginal = covariance(Arrays.stream(logs).map(Math::exp).toArray(), true);
              return Math.log(new LUDecomposition(marginal).getDeterminant())
                  + MatrixUtils.inverse(marginal).multiply(squares).getTrace();
            },
            new double[] {-1.5, -2.5});

    PriorVariances prior = start();
    for (int i = 0; i < 50; i++) {
      update(prior, 1);
    }

    assertThat(variances(prior)[0]).isCloseTo(Math.exp(best[0]), withinPercentage(0.5));
    assertThat(variances(prior)[1]).isCloseTo(Math.exp(best[1]), withinPercentage(0.5));
  }

  @Test
  void aDiscountUndoesEvidenceThatIsOverstated() {
    PriorVariances honest = start();
    update(honest, 1);
    PriorVariances discounted = start();
    discounted.discount(group -> 4);
    update(discounted, 4);

    assertThat(variances(discounted)).containsExactly(variances(honest), within(1e-12));
  }

  @Test
  void withoutEvidenceTheVariancesStayAtTheirStart() {
    PriorVariances prior = start();
    prior.update(
        new Coefficients(COLUMNS, new double[2], ALL, new double[2][COLUMNS]),
        new double[SHAPE.first(2, 0)],
        SHAPE,
        1);

    assertThat(variances(prior))
        .containsExactly(new double[] {0.3 * 0.3, 0.15 * 0.15}, within(1e-12));
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.15, 0.4, 0.9})
  void aWholeFitFindsHowMuchLevelsDiffer(double deviation) {
    BayesFits fit =
        BayesFits.of(BayesFits.levels(1, 150, -1, BayesFits.gaussians(2, 400, deviation)));

    assertThat(Math.sqrt(fit.priorVariance(0))).isCloseTo(deviation, withinPercentage(15));
  }
}
