package prestoml.fit.bayes;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.stream.IntStream;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.junit.jupiter.api.Test;
import prestoml.blocks.Observation;
import prestoml.model.PredictiveVariance;
import prestoml.model.SandwichCovariance;
import prestoml.testing.Naive;
import prestoml.util.Features;

/**
 * A fit's {@link LaplaceApproximation} and {@link SandwichCovariance}, against matrices that are
 * summed row by row.
 */
class PosteriorTest {
  private static final double[] FIRST = {-1, 0.5, -0.3};
  private static final double[] SECOND = {-2.5, 0.6, -0.4};
  private static final double[][] POINTS = {{1, 0}, {3, 1}, {2, -2}, {-1, 0.5}};

  /** Over the parameters of {@link BayesFits#mode}. */
  private record Sums(
      RealVector gradient, RealMatrix hessian, RealMatrix outerProducts, RealMatrix prior) {
    static Sums of(BayesFits fit) {
      RealVector mode = new ArrayRealVector(fit.mode());
      int size = mode.getDimension();
      RealVector gradient = new ArrayRealVector(size);
      RealMatrix hessian = MatrixUtils.createRealMatrix(size, size);
      RealMatrix outerProducts = hessian;
      RealMatrix prior = hessian;
      for (Observation row : fit.rows()) {
        RealVector own = new ArrayRealVector(size);
        for (int k = 0; k < size / 3; k++) {
          RealVector x = at(size, k, 1, row.values());
          double chance = Naive.sigmoid(x.dotProduct(mode));
          own = own.add(x.mapMultiply(chance - (row.stage() > k ? 1 : 0)));
          hessian = hessian.add(x.outerProduct(x).scalarMultiply(chance * (1 - chance)));
        }
        gradient = gradient.add(own);
        outerProducts = outerProducts.add(own.outerProduct(own));
      }
      for (int k = 0; k < size / 3; k++) {
        for (double[] unit : new double[][] {{1, 0}, {0, 1}}) {
          RealVector step =
              k == 0
                  ? at(size, 0, 0, unit)
                  : at(size, k, 0, unit).subtract(at(size, k - 1, 0, unit));
          prior = prior.add(step.outerProduct(step).scalarMultiply(1 / fit.priorVariance(k)));
        }
      }
      return new Sums(gradient, hessian, outerProducts, prior);
    }
  }

  private static RealVector at(int size, int boundary, double constant, double[] x) {
    RealVector vector = new ArrayRealVector(size);
    vector.setSubVector(3 * boundary, new ArrayRealVector(new double[] {constant, x[0], x[1]}));
    return vector;
  }

  /** Of each boundary's log-odds. */
  private static double[] variances(BayesFits fit, Features row) {
    double[] stopped =
        IntStream.range(0, fit.posterior().boundaries())
            .mapToDouble(
                k ->
                    fit.rows().stream()
                        .mapToInt(own -> own.stage() <= k ? 1 : 0)
                        .average()
                        .orElseThrow())
            .toArray();
    PredictiveVariance variance = new SandwichCovariance(fit.posterior(), stopped).variance();
    double[] sum = variance.base().clone();
    variance.terms().get(0).add(row, 0, row.values().length, 0, sum);
    return sum;
  }

  @Test
  void atTheModeTheLossAndThePriorBalance() {
    BayesFits fit = BayesFits.of(BayesFits.amounts(1, 2000, FIRST, SECOND));
    Sums sums = Sums.of(fit);

    RealVector slope = sums.gradient.add(sums.prior.operate(new ArrayRealVector(fit.mode())));
    assertThat(MatrixUtils.inverse(sums.hessian.add(sums.prior)).operate(slope).getLInfNorm())
        .isLessThan(1e-4);
    assertThat(fit.posterior().pull(0, 1))
        .containsExactly(sums.gradient.getSubVector(4, 2).mapMultiply(-1).toArray(), within(0.02));
  }

  @Test
  void withTwoStagesTheCovarianceIsTheInverseOfThePrecision() {
    BayesFits fit = BayesFits.of(BayesFits.amounts(2, 300, FIRST));
    Sums sums = Sums.of(fit);
    RealMatrix covariance = MatrixUtils.inverse(sums.hessian.add(sums.prior));

    for (double[] point : POINTS) {
      RealVector x = at(3, 0, 1, point);
      assertThat(variances(fit, new Features(2, new int[] {0, 1}, point))[0])
          .isCloseTo(x.dotProduct(covariance.operate(x)), withinPercentage(0.01));
    }
  }

  @Test
  void withMoreStagesItIsNearTheSandwichAndFarFromTheInverse() {
    BayesFits fit = BayesFits.of(BayesFits.amounts(3, 3000, FIRST, new double[] {-1.5, 0.5, -0.3}));
    Sums sums = Sums.of(fit);
    RealMatrix inverse = MatrixUtils.inverse(sums.hessian.add(sums.prior));
    RealMatrix sandwich = inverse.multiply(sums.outerProducts.add(sums.prior)).multiply(inverse);

    double[] unusual = {2, -2};
    for (int k = 0; k < 2; k++) {
      RealVector x = at(6, k, 1, unusual);
      double variance = variances(fit, new Features(2, new int[] {0, 1}, unusual))[k];
      assertThat(variance)
          .isCloseTo(x.dotProduct(sandwich.operate(x)), withinPercentage(5))
          .isGreaterThan(1.15 * x.dotProduct(inverse.operate(x)));
    }
  }

  @Test
  void levelsErrByAsMuchAsTheirVariancesSay() {
    double[] effects = BayesFits.gaussians(4, 1500, 0.5);
    BayesFits fit = BayesFits.of(BayesFits.levels(5, 40, -1, effects));
    double[] mode = fit.mode();
    PredictiveVariance variance =
        new SandwichCovariance(fit.posterior(), new double[] {0.7}).variance();

    double squares = 0;
    for (int level = 0; level < effects.length; level++) {
      double[] sum = variance.base().clone();
      variance.terms().get(0).add(Features.indicator(effects.length, level), 0, 1, 0, sum);
      squares += Math.pow(mode[0] + mode[1 + level] - (effects[level] - 1), 2) / sum[0];
    }

    assertThat(squares / effects.length).isCloseTo(1, within(0.12));
    assertThat(variances(fit, new Features(effects.length, new int[0], new double[0]))[0])
        .as("a new level's")
        .isCloseTo(0.25, within(0.04));
  }
}
