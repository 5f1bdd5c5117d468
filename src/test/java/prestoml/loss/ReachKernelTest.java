package prestoml.loss;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import prestoml.blocks.BlockAggregator;
import prestoml.blocks.BlockBuilder;
import prestoml.blocks.Observation;
import prestoml.blocks.Split;
import prestoml.blocks.TaskMemory;
import prestoml.testing.Data;
import prestoml.testing.Naive;
import prestoml.testing.NaiveReach;

class ReachKernelTest {
  private static final int FEATURES = 4;
  private static final int[] ALL = IntStream.range(0, FEATURES).toArray();

  @ParameterizedTest
  @CsvSource({
    "2, false, 1",
    "2, true, 700",
    "3, true, 1",
    "4, false, 700",
    "4, true, 99999",
    "6, true, 700",
    "8, true, 700"
  })
  void derivativesMatchFiniteDifferencesEvenWhereBoundariesCross(
      int stages, boolean sparse, int bytes) {
    Random random = new Random(stages);
    List<Observation> rows =
        Data.random(stages, 80, FEATURES, stages).stream()
            .map(row -> Data.weighted(row, 0.5 + random.nextDouble()))
            .toList();
    int boundaries = stages - 1;
    double[] intercepts = random.doubles(boundaries, -1, 1).toArray();
    double[][] values =
        Stream.generate(() -> random.doubles(FEATURES, -1, 1).toArray())
            .limit(boundaries)
            .toArray(double[][]::new);
    Coefficients model = new Coefficients(FEATURES, intercepts, ALL, values);
    double[] theta = Naive.flat(intercepts, values);
    Loss loss = ReachLoss.plain(boundaries);
    GramShape shape = new GramShape(boundaries, ALL, FEATURES + 1, loss.hasGaps());
    List<double[]> sums =
        BlockAggregator.run(
            List.of(
                loss.gradient(model, Split.ALL),
                loss.hessian(
                    model,
                    Split.ALL,
                    shape,
                    DoubleStream.generate(() -> 1).limit(stages).toArray())),
            new BlockBuilder(
                rows.stream().map(row -> sparse ? Data.sparse(row) : row).iterator(),
                bytes,
                TaskMemory.AMPLE));

    ToDoubleFunction<double[]> naive = at -> NaiveReach.loss(rows, at);
    assertThat(sums.get(0)[Gradient.LOSS]).isCloseTo(naive.applyAsDouble(theta), within(1e-9));
    assertThat(Arrays.copyOfRange(sums.get(0), Gradient.start(0, FEATURES), sums.get(0).length))
        .containsExactly(NaiveReach.gradient(naive, theta), within(1e-6));
    for (int i = 0; i < theta.length; i++) {
      double[] up = NaiveReach.gradient(naive, Naive.nudged(theta, i, 1e-3));
      double[] down = NaiveReach.gradient(naive, Naive.nudged(theta, i, -1e-3));
      int slots = FEATURES + 1;
      for (int j = 0; j <= i; j++) {
        assertThat(
                i / slots == j / slots
                    ? sums.get(1)[shape.product(i / slots, i % slots, j % slots)]
                    : 0)
            .isCloseTo((up[j] - down[j]) / 2e-3, within(1e-3));
      }
    }
  }

  /** The last boundary curves in a few rows, in which the first hardly does. */
  @Test
  void oneSampleOfRowsServesEveryBoundary() {
    double[][] slopes = {{1, 0, 0, 0}, {0, 0, 0, 0}, {8, 0, 0, 0}};
    Coefficients model = new Coefficients(FEATURES, new double[] {3, -2, -25}, ALL, slopes);
    GramShape shape = new GramShape(3, ALL, FEATURES + 1, false);
    List<double[]> sums =
        BlockAggregator.run(
            DoubleStream.of(1, 0.1)
                .mapToObj(
                    rate ->
                        ReachLoss.plain(3).hessian(model, Split.ALL, shape, new double[] {rate}))
                .toList(),
            new BlockBuilder(
                Data.random(4, 60_000, FEATURES, 1).iterator(), 1 << 20, TaskMemory.AMPLE));

    assertThat(sums.get(1)).isNotEqualTo(sums.get(0));
    for (int k = 0; k < 3; k++) {
      for (int slot = 0; slot <= FEATURES; slot++) {
        assertThat(sums.get(1)[shape.product(k, slot, slot)])
            .isCloseTo(sums.get(0)[shape.second(k, slot)], withinPercentage(10));
      }
    }
  }
}
