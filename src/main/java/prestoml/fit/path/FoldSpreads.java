package prestoml.fit.path;

import java.util.Arrays;
import java.util.Collections;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import prestoml.blocks.BlockAggregator;
import prestoml.blocks.Census;
import prestoml.blocks.Split;
import prestoml.blocks.Workspace;
import prestoml.fit.Problem;

/**
 * Each column's deviation on a fold's training rows, over that on all rows. Where one stage's rows
 * weigh more, as after sampling, a rare feature's deviation on all rows tells whether the held-out
 * rows that have it are of that stage. A penalty on that scale would reward overfitting.
 *
 * <p>The result has the training weight and the weighted sums of x, then the same of x squared.
 */
record FoldSpreads(Split split, int width) implements BlockAggregator {
  /**
   * Stages whose events differ in weight by less than this factor give too little away to matter.
   */
  private static final double UNEVEN = 1.25;

  /** One array for each fold, which is empty where the deviations of all rows serve. */
  static List<double[]> of(Problem problem, List<Split> splits, boolean standardize) {
    if (!standardize || !isUneven(problem.census())) {
      return Collections.nCopies(splits.size(), new double[0]);
    }
    int width = problem.stats().width();
    return problem
        .blocks()
        .sum(splits.stream().map(split -> new FoldSpreads(split, width)).toList())
        .stream()
        .map(sums -> ratios(sums, problem.stats().deviation()))
        .toList();
  }

  private static boolean isUneven(Census census) {
    double[] units = census.eventWeights();
    double[] weights = census.stageWeights();
    DoubleSummaryStatistics typical =
        IntStream.range(0, units.length)
            .mapToDouble(
                stage ->
                    units[stage] > 0 ? units[stage] : weights[stage] / (double) census.rows(stage))
            .summaryStatistics();
    return typical.getMax() > UNEVEN * typical.getMin();
  }

  /** A column that is constant in the fold keeps its penalty, which holds it at zero. */
  private static double[] ratios(double[] sums, double[] deviations) {
    double[] ratios = new double[deviations.length];
    for (int column = 0; column < ratios.length; column++) {
      double mean = sums[1 + column] / sums[0];
      double ratio =
          Math.sqrt(sums[ratios.length + 2 + column] / sums[0] - mean * mean) / deviations[column];
      ratios[column] = ratio > 1e-4 && Double.isFinite(ratio) ? ratio : 1;
    }
    return ratios;
  }

  @Override
  public int size() {
    return 2 * (width + 1);
  }

  @Override
  public Accumulator start(Workspace shared) {
    int[] slotOf = IntStream.rangeClosed(1, width).toArray();
    double[] first = new double[width + 1];
    double[] second = new double[width + 1];
    return Accumulator.of(
        block -> {
          double[] weights = new double[block.size()];
          for (int stage = 0; stage < block.stages(); stage++) {
            for (int row = block.from(stage); row < block.to(stage); row++) {
              weights[row] = split.trained(block, stage, row);
              first[0] += weights[row];
            }
          }
          block.rows().addMoments(0, block.size(), weights, slotOf, first, second);
        },
        () -> DoubleStream.concat(Arrays.stream(first), Arrays.stream(second)).toArray());
  }
}
