package prestoml.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import prestoml.blocks.Observation;
import prestoml.fit.Search;
import prestoml.fit.path.PathEstimator;
import prestoml.testing.Data;
import prestoml.testing.NaiveShapes;
import prestoml.testing.Usual;
import prestoml.util.Progress;

class PenaltyShapesTest {
  static Stream<Arguments> cases() {
    return Stream.of(PenaltyShape.GROUP, PenaltyShape.SEMI_PARALLEL)
        .flatMap(shape -> IntStream.range(0, 15).mapToObj(seed -> Arguments.of(shape, seed)));
  }

  @ParameterizedTest
  @MethodSource("cases")
  void randomPenaltiesAgreeWithAnIndependentSolver(PenaltyShape shape, int seed) {
    SplittableRandom random = new SplittableRandom(seed);
    int boundaries = 1 + seed % 5;
    List<Observation> rows = OptimalityTest.weightedRows(seed, boundaries, random);
    PenaltySettings penalty =
        new PenaltySettings(
            new double[] {1, 0.4, 0}[seed % 3],
            random.nextBoolean(),
            shape == PenaltyShape.GROUP ? random.nextInt(boundaries) : 0,
            random.nextInt(3) > 0 ? boundaries : random.nextInt(boundaries),
            0,
            random.nextBoolean() ? new double[0] : new double[] {0, 0.5, 3},
            random.nextBoolean() ? new int[0] : new int[] {random.nextInt(3)},
            shape,
            new int[0]);
    double regParam = Math.pow(10, random.nextDouble(-2.7, -1.3));
    double[] expected = new NaiveShapes(rows, boundaries, penalty, regParam).solve();
    OptimalityTest.assertDenseAndSparseFitsAre(expected, rows, penalty, regParam);
  }

  /** With near twins among the features, and in every third case enough rare ones for screening. */
  @ParameterizedTest
  @MethodSource("cases")
  void fitsMeetTheOptimalityConditions(PenaltyShape shape, int seed) {
    SplittableRandom random = new SplittableRandom(100 + seed);
    int boundaries = 3 + seed % 4;
    List<Observation> rows =
        Data.widened(
            Data.random(100 + seed, 800, 4, boundaries + 1),
            row ->
                DoubleStream.concat(
                        Arrays.stream(row.values())
                            .map(value -> value + 0.05 * random.nextGaussian()),
                        DoubleStream.generate(() -> random.nextInt(12) == 0 ? 1 : 0)
                            .limit(seed % 3 == 0 ? 130 : 0))
                    .toArray());
    PenaltySettings penalty = Usual.penalty(seed % 2 == 0 ? 1 : 0.7, shape);
    double regParam = Math.pow(10, random.nextDouble(seed % 3 == 0 ? -1.8 : -2.7, -1.4));
    double[] theta =
        OptimalityTest.fit(
            rows.stream().map(Data::sparse).toList(), penalty, regParam, CurvatureMode.AUTO);
    assertThat(new NaiveShapes(rows, boundaries, penalty, regParam).residual(theta))
        .isLessThan(1e-6);
  }

  /** An effect that turns round down the funnel, so that the differences set the top. */
  @ParameterizedTest
  @EnumSource(names = {"GROUP", "SEMI_PARALLEL"})
  void theGridStartsWhereTheFirstCoefficientLeavesZero(PenaltyShape shape) {
    Random random = new Random(4);
    List<Observation> rows =
        Data.widened(
            Data.random(4, 600, 0, 5),
            row ->
                new double[] {
                  random.nextGaussian() + (row.stage() == 2 ? 1 : 0), random.nextGaussian()
                });
    PenaltySettings penalty = Usual.penalty(1, shape);
    double top =
        PathEstimator.fit(
                Data.blocks(rows),
                Usual.tuned(penalty, Search.DEFAULT),
                String::valueOf,
                Progress.SILENT)
            .training()
            .curve()
            .regParams()[0];
    double[] above = OptimalityTest.fit(rows, penalty, 1.001 * top, CurvatureMode.AUTO);
    assertThat(top)
        .isCloseTo(new NaiveShapes(rows, 4, penalty, 1).pressure(above), withinPercentage(1e-3));
    assertThat(Arrays.stream(above).filter(value -> value != 0)).hasSize(4);
    assertThat(
            Arrays.stream(OptimalityTest.fit(rows, penalty, 0.999 * top, CurvatureMode.AUTO))
                .filter(value -> value != 0))
        .hasSizeGreaterThan(4);
  }
}
