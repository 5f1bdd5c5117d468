package prestoml.fit.forecast;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.LUDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.junit.jupiter.api.Test;
import prestoml.fit.forecast.StructuralModel.Series;
import prestoml.fit.forecast.StructuralModel.Smoothed;
import prestoml.testing.Naive;

/** The filter and the smoother against a Gaussian process with the same covariance. */
class StructuralModelTest {
  private static final StructuralModel MODEL = new StructuralModel(0.2, 0.3, 0.05, 0.02, 0.15);
  private static final long[] DAYS = {3, 4, 5, 9, 10, 11, 12, 20, 21, 25};
  private static final double[] VALUES = {0.3, -0.2, 0.5, 0, 0.9, 0.7, 1.1, 0.4, 0, 0};
  private static final double[] PRECISIONS = {30, 4, 100, 0, 55, 2, 80, 10, 0, 0};
  private static final int[] OBSERVED = {0, 1, 2, 4, 5, 6, 7};
  private static final Series SERIES = new Series(DAYS, VALUES, PRECISIONS);

  /** Each day's level as a sum of independent draws: two at the start, and two on every day. */
  private static RealMatrix covariance() {
    int draws = 2 * (int) (1 + DAYS[DAYS.length - 1] - DAYS[0]);
    double[] level = new double[draws];
    double[] slope = new double[draws];
    level[0] = 0.05 / Math.sqrt(1 - 0.998 * 0.998);
    slope[1] = 0.02;
    Map<Long, double[]> levels = new HashMap<>(Map.of(DAYS[0], level.clone()));
    for (int step = 1; step < draws / 2; step++) {
      double kept = DAYS[0] + step > 20 ? 0.9 : 0.99;
      Arrays.setAll(level, i -> 0.998 * level[i] + slope[i]);
      Arrays.setAll(slope, i -> kept * slope[i]);
      level[2 * step] = 0.05;
      slope[2 * step + 1] = 0.02 * Math.sqrt(1 - kept * kept);
      levels.put(DAYS[0] + step, level.clone());
    }
    RealMatrix covariance = MatrixUtils.createRealMatrix(DAYS.length, DAYS.length);
    for (int a = 0; a < DAYS.length; a++) {
      for (int b = 0; b < DAYS.length; b++) {
        int apart = (int) Math.abs(DAYS[a] - DAYS[b]);
        covariance.setEntry(
            a,
            b,
            4
                + Naive.dot(levels.get(DAYS[a]), levels.get(DAYS[b]))
                + 0.09 * Math.pow(0.6, apart)
                + (apart % 7 == 0 ? 0.0225 : 0)
                + (apart == 0 ? 0.04 : 0));
      }
    }
    return covariance;
  }

  private static RealMatrix noisy() {
    return covariance()
        .getSubMatrix(OBSERVED, OBSERVED)
        .add(
            MatrixUtils.createRealDiagonalMatrix(
                Arrays.stream(OBSERVED).mapToDouble(t -> 1 / PRECISIONS[t]).toArray()));
  }

  private static double[] seen() {
    return Arrays.stream(OBSERVED).mapToDouble(t -> VALUES[t]).toArray();
  }

  @Test
  void itSmoothsAndForecastsAsThePosteriorDoes() {
    RealMatrix across =
        covariance().getSubMatrix(IntStream.range(0, DAYS.length).toArray(), OBSERVED);
    RealMatrix gain = across.multiply(MatrixUtils.inverse(noisy()));
    RealMatrix posterior = covariance().subtract(gain.multiply(across.transpose()));

    Smoothed smoothed = MODEL.smooth(SERIES);

    assertThat(smoothed.values()).containsExactly(gain.operate(seen()), within(1e-9));
    for (int t = 7; t < DAYS.length; t++) {
      assertThat(smoothed.variances()[t]).isCloseTo(posterior.getEntry(t, t), within(1e-9));
    }
  }

  @Test
  void itsLikelihoodIsTheMarginalOne() {
    double logDeterminant =
        Math.log(new LUDecomposition(noisy()).getDeterminant())
            + Arrays.stream(OBSERVED).mapToDouble(t -> Math.log(PRECISIONS[t])).sum();

    assertThat(MODEL.logLikelihood(SERIES))
        .isCloseTo(
            -(logDeterminant + Naive.dot(seen(), MatrixUtils.inverse(noisy()).operate(seen()))) / 2,
            within(1e-9));
  }
}
