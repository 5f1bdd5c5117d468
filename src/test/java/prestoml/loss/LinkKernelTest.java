package prestoml.loss;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.ToDoubleFunction;
import org.apache.commons.math3.distribution.NormalDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import prestoml.blocks.Block;
import prestoml.blocks.BlockAggregator;
import prestoml.blocks.BlockBuilder;
import prestoml.blocks.Observation;
import prestoml.blocks.Split;
import prestoml.blocks.TaskMemory;
import prestoml.blocks.Workspace;
import prestoml.model.Link;
import prestoml.testing.Data;
import prestoml.testing.Naive;

class LinkKernelTest {
  private static final double[] THETA = {0.4, 0.3, -0.5, 0.25, -1.4, 0.2};

  private static Coefficients model(String link, double[] theta) {
    return new Coefficients(
        1,
        new double[] {theta[0], theta[2], theta[4]},
        new int[] {0},
        new double[][] {{theta[1]}, {theta[3]}, {theta[5]}},
        Link.named(link));
  }

  private static double[] sum(List<Observation> rows, BlockAggregator aggregator) {
    BlockAggregator.Accumulator sums = aggregator.start(new Workspace());
    new BlockBuilder(rows.iterator(), 3000, TaskMemory.AMPLE).forEachRemaining(sums::add);
    return sums.result();
  }

  private static double naive(
      String link, boolean stageLoss, List<Observation> rows, double[] theta) {
    NormalDistribution normal = new NormalDistribution();
    double loss = 0;
    for (Observation row : rows) {
      double[] reach = {1, 0, 0, 0, 0};
      for (int k = 0; k < 3; k++) {
        double x = theta[2 * k] + theta[2 * k + 1] * row.values()[0] + row.offset();
        reach[k + 1] =
            switch (link) {
              case "probit" -> normal.cumulativeProbability(x);
              case "cloglog" -> 1 - Math.exp(-Math.exp(x));
              default -> Naive.sigmoid(x);
            };
        loss -=
            stageLoss
                ? 0
                : row.weight() * Math.log(row.stage() > k ? reach[k + 1] : 1 - reach[k + 1]);
      }
      loss -= stageLoss ? row.weight() * Math.log(reach[row.stage()] - reach[row.stage() + 1]) : 0;
    }
    return loss;
  }

  @ParameterizedTest
  @CsvSource({
    "logit, true",
    "logit, false",
    "probit, true",
    "probit, false",
    "cloglog, true",
    "cloglog, false"
  })
  void derivativesMatchFiniteDifferences(String link, boolean stageLoss) {
    Random random = new Random(1);
    List<Observation> rows =
        Data.random(1, 200, 1, 4).stream()
            .map(
                row ->
                    Data.shifted(
                        Data.weighted(row, 0.5 + random.nextDouble()), random.nextDouble() - 0.5))
            .toList();
    Loss loss = stageLoss ? new StageLoss() : ReachLoss.plain(3);
    GramShape shape = new GramShape(3, new int[] {0}, 2, stageLoss);
    double[] gradient = sum(rows, loss.gradient(model(link, THETA), Split.ALL));
    double[] hessian =
        sum(rows, loss.hessian(model(link, THETA), Split.ALL, shape, new double[] {1, 1, 1, 1}));
    assertThat(gradient[Gradient.LOSS])
        .isCloseTo(naive(link, stageLoss, rows, THETA), within(1e-9));
    for (int i = 0; i < THETA.length; i++) {
      double[] up = Naive.nudged(THETA, i, 1e-5);
      double[] down = Naive.nudged(THETA, i, -1e-5);
      assertThat(gradient[2 + i])
          .isCloseTo(
              (naive(link, stageLoss, rows, up) - naive(link, stageLoss, rows, down)) / 2e-5,
              within(1e-6));
      double[] above = sum(rows, loss.gradient(model(link, up), Split.ALL));
      double[] below = sum(rows, loss.gradient(model(link, down), Split.ALL));
      for (int j = 0; j < THETA.length; j++) {
        assertThat(
                stageLoss
                    ? KernelTest.entry(hessian, shape, i, j)
                    : i / 2 == j / 2
                        ? hessian[shape.product(i / 2, Math.max(i, j) % 2, Math.min(i, j) % 2)]
                        : 0)
            .isCloseTo((above[2 + j] - below[2 + j]) / 2e-5, within(1e-5));
      }
    }
  }

  @ParameterizedTest
  @CsvSource({"logit", "probit"})
  void sumsThatShareATaskAreThoseOfEachAlone(String link) {
    List<Observation> rows = Data.random(2, 300, 1, 4);
    ReachLoss loss = ReachLoss.plain(3);
    Loss tilted = new ReachLoss(new double[] {2, 3, 4}, new double[] {1, 1, 1});
    Coefficients one = model(link, THETA);
    Coefficients other = model(link, Naive.nudged(THETA, 3, 0.5));
    GramShape shape = new GramShape(3, new int[] {0}, 2, false);
    double[] rates = {1, 1, 1, 1};
    Split some = Split.atRandom(3, new double[4]);
    List<BlockAggregator> all =
        List.of(
            loss.gradient(one, Split.ALL),
            loss.hessian(one, Split.ALL, shape, rates),
            loss.hessian(other, Split.ALL, shape, rates),
            loss.gradient(other, Split.ALL),
            loss.gradient(one, some),
            tilted.gradient(one, Split.ALL));
    assertThat(BlockAggregator.run(all, new BlockBuilder(rows.iterator(), 3000, TaskMemory.AMPLE)))
        .containsExactlyElementsOf(all.stream().map(own -> sum(rows, own)).toList());
  }

  /** The rows are wiped in between, so a kernel that multiplied again would find another loss. */
  @Test
  void kernelsOfEqualLossesMultiplyABlockOnce() {
    Block block =
        new BlockBuilder(Data.random(2, 300, 1, 4).iterator(), 3000, TaskMemory.AMPLE).next();
    Coefficients model = model("logit", THETA);
    ToDoubleFunction<Workspace> loss =
        shared -> {
          BlockAggregator.Accumulator sums =
              ReachLoss.plain(3).gradient(model, Split.ALL).start(shared);
          sums.add(block);
          return sums.result()[Gradient.LOSS];
        };
    Workspace shared = new Workspace();
    double first = loss.applyAsDouble(shared);
    Arrays.fill((double[]) block.rows().toArrays()[0], 0);
    assertThat(loss.applyAsDouble(shared)).isEqualTo(first);
    assertThat(loss.applyAsDouble(new Workspace())).isNotEqualTo(first);
  }

  /** The normal tail's logarithm is R's. */
  @ParameterizedTest
  @CsvSource({
    "probit, 3, -38.6, 804.6084420137538",
    "cloglog, 3, -798.6, 800",
    "cloglog, 1, -800.4, 800.5218354429087",
    "cloglog, 0, 9.6, 22026.465794806718"
  })
  void aRowFarOnTheWrongSideHasItsExactLoss(
      String link, int stage, double offset, double expected) {
    List<Observation> rows = List.of(Data.shifted(Data.dense(stage, 1, new double[1]), offset));
    double[] sums = sum(rows, new Gradient(model(link, THETA), Split.ALL));
    assertThat(sums[Gradient.LOSS]).isCloseTo(expected, withinPercentage(1e-9));
    assertThat(Arrays.stream(sums)).allMatch(Double::isFinite);
  }
}
