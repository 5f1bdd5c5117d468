package prestoml.loss;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import prestoml.blocks.BlockAggregator;
import prestoml.blocks.BlockBuilder;
import prestoml.blocks.Observation;
import prestoml.blocks.Split;
import prestoml.blocks.TaskMemory;
import prestoml.experiments.Eigenvalue;
import prestoml.testing.Data;
import prestoml.testing.Naive;

class KernelTest {
  private static final int FEATURES = 5;
  private static final int[] ALL = IntStream.range(0, FEATURES).toArray();

  static Stream<Arguments> layouts() {
    return Stream.of(2, 3, 5)
        .flatMap(
            stages ->
                Stream.of(false, true)
                    .flatMap(
                        sparse ->
                            Stream.of(1, 700, 1 << 20)
                                .map(bytes -> Arguments.of(stages, sparse, bytes))));
  }

  private static double[] sum(
      BlockAggregator aggregator, List<Observation> rows, boolean sparse, int bytes) {
    return BlockAggregator.run(
            List.of(aggregator),
            new BlockBuilder(
                rows.stream().map(row -> sparse ? Data.sparse(row) : row).iterator(),
                bytes,
                TaskMemory.AMPLE))
        .get(0);
  }

  @ParameterizedTest
  @MethodSource("layouts")
  void derivativesMatchFiniteDifferences(int stages, boolean sparse, int bytes) {
    Random random = new Random(stages);
    List<Observation> rows =
        Data.random(stages, 90, FEATURES, stages).stream()
            .map(row -> Data.weighted(row, 0.5 + random.nextDouble()))
            .toList();
    double weight = rows.stream().mapToDouble(Observation::weight).sum();
    int boundaries = stages - 1;
    double[] intercepts = IntStream.range(0, boundaries).mapToDouble(k -> 1 - 1.5 * k).toArray();
    double[][] values =
        IntStream.range(0, boundaries)
            .mapToObj(k -> random.doubles(FEATURES, 0.2, 0.3).toArray())
            .toArray(double[][]::new);
    Coefficients model = new Coefficients(FEATURES, intercepts, ALL, values);
    double[] theta = Naive.flat(intercepts, values);

    double[] gradient = sum(new Gradient(model, Split.ALL), rows, sparse, bytes);
    assertThat(gradient[Gradient.LOSS] / weight).isCloseTo(Naive.loss(rows, theta), within(1e-12));
    for (int i = 0; i < theta.length; i++) {
      double slope =
          (Naive.loss(rows, Naive.nudged(theta, i, 1e-6))
                  - Naive.loss(rows, Naive.nudged(theta, i, -1e-6)))
              / 2e-6;
      assertThat(gradient[Gradient.start(0, FEATURES) + i] / weight).isCloseTo(slope, within(1e-8));
    }

    GramShape shape = new GramShape(boundaries, ALL, FEATURES + 1);
    double[] sums =
        sum(
            new Hessian(
                model, Split.ALL, shape, DoubleStream.generate(() -> 1).limit(stages).toArray()),
            rows,
            sparse,
            bytes);
    double[][] expected = Naive.hessian(rows, theta);
    for (int i = 0; i < theta.length; i++) {
      for (int j = 0; j < theta.length; j++) {
        assertThat(entry(sums, shape, i, j) / weight).isCloseTo(expected[i][j], within(1e-7));
      }
    }
    for (int term = 0; term < shape.terms(); term++) {
      for (int slot = 0; slot <= FEATURES; slot++) {
        assertThat(sums[shape.second(term, slot)])
            .isCloseTo(sums[shape.product(term, slot, slot)], within(1e-10));
        assertThat(sums[shape.first(term, slot)])
            .isCloseTo(sums[shape.product(term, slot, 0)], within(1e-10));
      }
    }
  }

  static double entry(double[] sums, GramShape shape, int i, int j) {
    int slots = shape.slots();
    IntToDoubleFunction term =
        t -> sums[shape.product(t, Math.max(i % slots, j % slots), Math.min(i % slots, j % slots))];
    IntToDoubleFunction gap =
        k -> k >= 0 && k < shape.boundaries() - 1 ? term.applyAsDouble(shape.boundaries() + k) : 0;
    int k = Math.min(i, j) / slots;
    return switch (Math.abs(i / slots - j / slots)) {
      case 0 -> term.applyAsDouble(k) + gap.applyAsDouble(k - 1) + gap.applyAsDouble(k);
      case 1 -> -gap.applyAsDouble(k);
      default -> 0;
    };
  }

  @ParameterizedTest
  @ValueSource(ints = {32, 37, 100})
  void wideRowsThroughBlasMatchTheNaiveGradient(int width) {
    List<Observation> rows = Data.random(width, 300, width, 3);
    double[] slopes = new Random(1).doubles(width, -0.2, 0.2).toArray();
    Coefficients model =
        new Coefficients(
            width,
            new double[] {1, -1},
            IntStream.range(0, width).toArray(),
            new double[][] {slopes, slopes});
    assertThat(
            Arrays.stream(sum(new Gradient(model, Split.ALL), rows, false, 20_000))
                .skip(2)
                .map(value -> value / rows.size())
                .toArray())
        .containsExactly(
            Naive.gradient(rows, Naive.flat(model.intercepts(), model.values())), within(1e-12));
  }

  @Test
  void onlyARowsOwnStageMustKeepItsProbability() {
    Gradient crossed =
        new Gradient(
            new Coefficients(1, new double[] {0, -1}, new int[] {0}, new double[][] {{0}, {1}}),
            Split.ALL);
    assertThat(sum(crossed, List.of(Data.dense(1, 1, new double[] {2})), false, 99)[Gradient.LOSS])
        .isInfinite();
    assertThat(sum(crossed, List.of(Data.dense(0, 1, new double[] {2})), false, 99)[Gradient.LOSS])
        .isCloseTo(Math.log(2), within(1e-15));
  }

  @Test
  void aOneInABillionLossKeepsItsDigits() {
    Gradient rare =
        new Gradient(
            new Coefficients(1, new double[] {-40}, new int[0], new double[1][0]), Split.ALL);
    assertThat(sum(rare, List.of(Data.dense(0, 1, new double[] {1})), false, 99)[Gradient.LOSS])
        .isCloseTo(Math.exp(-40), withinPercentage(1e-11));
  }

  @Test
  void informationReproducesThePapersEigenvalue() {
    assertThat(Eigenvalue.smallest(1_000_000, 1)).isCloseTo(0.02361, within(1e-4));
  }
}
