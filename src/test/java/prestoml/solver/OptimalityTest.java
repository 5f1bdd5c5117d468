package prestoml.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.OptionalDouble;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.spark.ml.linalg.DenseVector;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import prestoml.blocks.Observation;
import prestoml.fit.Fit;
import prestoml.fit.LossChoice;
import prestoml.fit.Search;
import prestoml.fit.Settings;
import prestoml.fit.path.PathEstimator;
import prestoml.model.Link;
import prestoml.testing.Data;
import prestoml.testing.Naive;
import prestoml.testing.Reference;
import prestoml.util.Progress;
import scala.Tuple2;

class OptimalityTest {
  /** The last half have sign limits. */
  static IntStream seeds() {
    return IntStream.range(0, 48);
  }

  static double[] fit(
      List<Observation> rows, PenaltySettings penalty, double regParam, CurvatureMode mode) {
    Fit fit =
        PathEstimator.fit(
            Data.blocks(rows),
            new Settings(
                penalty,
                OptionalDouble.of(regParam),
                Search.DEFAULT,
                mode,
                2000,
                1e-7,
                false,
                LossChoice.STAGE,
                Link.LOGIT),
            String::valueOf,
            Progress.SILENT);
    assertThat(fit.training().converged()).isTrue();
    double[] history = fit.training().objectiveHistory();
    IntStream.range(1, history.length)
        .forEach(i -> assertThat(history[i]).isLessThanOrEqualTo(history[i - 1] + 1e-12));
    for (double[] line : fit.model().dense()) {
      IntStream.range(0, penalty.signs().length)
          .forEach(j -> assertThat(penalty.signs()[j] * line[j] >= 0).isTrue());
    }
    return Naive.flat(fit.model().intercepts(), fit.model().dense());
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void randomPenaltiesAgreeWithAnIndependentSolver(int seed) {
    SplittableRandom random = new SplittableRandom(seed);
    int boundaries = 1 + seed % 4;
    List<Observation> rows = weightedRows(seed, boundaries, random);
    PenaltySettings penalty =
        new PenaltySettings(
            new double[] {1, 0.4, 0}[seed % 3],
            random.nextBoolean(),
            random.nextInt(boundaries),
            random.nextBoolean() ? boundaries : random.nextInt(boundaries),
            random.nextBoolean() ? 0 : random.nextDouble(2),
            random.nextBoolean() ? new double[0] : new double[] {0, 0.5, 3},
            random.nextBoolean() ? new int[0] : new int[] {random.nextInt(3)},
            PenaltyShape.ADJACENT,
            seed < 24 ? new int[0] : new int[] {1, -1, random.nextInt(-1, 2)});
    double regParam = Math.pow(10, random.nextDouble(-3, -1.3));
    double[] expected =
        Naive.solve(rows, boundaries, Naive.terms(rows, boundaries, penalty, regParam));
    assertDenseAndSparseFitsAre(expected, rows, penalty, regParam);
  }

  static List<Observation> weightedRows(int seed, int boundaries, SplittableRandom random) {
    return Data.random(seed, 250, 3, boundaries + 1).stream()
        .map(row -> Data.weighted(row, random.nextDouble(0.5, 2)))
        .toList();
  }

  static void assertDenseAndSparseFitsAre(
      double[] expected, List<Observation> rows, PenaltySettings penalty, double regParam) {
    assertThat(fit(rows, penalty, regParam, CurvatureMode.AUTO))
        .containsExactly(expected, within(2e-5));
    assertThat(
            fit(
                rows.stream().map(Data::sparse).toList(),
                penalty,
                regParam,
                CurvatureMode.DIAGONAL))
        .containsExactly(expected, within(2e-5));
  }

  /** Wide enough for screening; the larger ones outgrow the core of the Hessian. */
  @ParameterizedTest
  @CsvSource({"1, 200, 0.02", "2, 300, 0.008", "3, 900, 0.004"})
  void wideFitsMeetTheOptimalityConditions(long seed, int features, double regParam) {
    Random random = new Random(seed);
    List<Observation> rows =
        Data.widened(
            Data.random(seed, 1500, 5, 4),
            row ->
                DoubleStream.generate(() -> random.nextInt(25) == 0 ? 1 : 0)
                    .limit(features)
                    .toArray());
    double[] theta =
        fit(
            rows.stream().map(Data::sparse).toList(),
            PenaltySettings.standard(1),
            regParam,
            CurvatureMode.AUTO);
    double[] gradient = Naive.gradient(rows, theta);
    int width = features + 6;
    for (int j = 0; j < width; j++) {
      double bound = j == 0 ? 0 : regParam * Naive.deviation(rows, j - 1);
      double slope = 0;
      for (int k = 2; k >= 0; k--) {
        slope += gradient[k * width + j];
        double difference = theta[k * width + j] - (k == 0 ? 0 : theta[(k - 1) * width + j]);
        assertThat(
                difference == 0
                    ? Math.abs(slope) - bound
                    : Math.abs(slope + Math.signum(difference) * bound))
            .isLessThan(1e-6);
      }
    }
  }

  @Test
  void aSampledHessianChangesTheRouteNotTheAnswer() {
    List<Observation> rows = Data.random(5, 150_000, 3, 3);
    assertThat(CurvatureMode.AUTO.rates(Data.blocks(rows).census(), 4)[0]).isLessThan(1);
    assertThat(Naive.gradient(rows, fit(rows, PenaltySettings.standard(1), 0, CurvatureMode.AUTO)))
        .containsExactly(new double[8], within(1e-7));
  }

  @Test
  void aPenalisedFitMatchesBreezesOwlqn() {
    List<Observation> rows = Reference.rows("simulated.csv.gz");
    int width = 11;
    // Breeze works in the differences, where the penalty is separable.
    UnaryOperator<double[]> accumulate =
        d ->
            IntStream.range(0, d.length)
                .mapToDouble(
                    i ->
                        IntStream.iterate(i, at -> at >= 0, at -> at - width)
                            .mapToDouble(at -> d[at])
                            .sum())
                .toArray();
    breeze.optimize.DiffFunction<breeze.linalg.DenseVector<Object>> loss =
        point -> {
          double[] theta = accumulate.apply((double[]) point.data());
          double[] gradient = Naive.gradient(rows, theta);
          for (int i = gradient.length - width - 1; i >= 0; i--) {
            gradient[i] += gradient[i + width];
          }
          double value = Naive.loss(rows, theta);
          return new Tuple2<>(Double.isFinite(value) ? value : 1e10, breezeVector(gradient));
        };
    double[] deviations =
        IntStream.range(0, width - 1).mapToDouble(j -> Naive.deviation(rows, j)).toArray();
    double[] start = new double[3 * width];
    start[width] = -3;
    start[2 * width] = -2;
    double[] solved =
        (double[])
            new breeze.optimize.OWLQN<Object, breeze.linalg.DenseVector<Object>>(
                    500,
                    10,
                    index ->
                        (int) index % width == 0
                            ? 0.0
                            : 0.003 * deviations[(int) index % width - 1],
                    1e-14,
                    breeze.linalg.DenseVector.space_Double())
                .minimize(loss, breezeVector(start))
                .data();
    assertThat(fit(rows, PenaltySettings.standard(1), 0.003, CurvatureMode.AUTO))
        .containsExactly(accumulate.apply(solved), within(1e-4));
  }

  private static breeze.linalg.DenseVector<Object> breezeVector(double[] values) {
    return new DenseVector(values).asBreeze().toDenseVector(scala.reflect.ClassTag.Double());
  }
}
