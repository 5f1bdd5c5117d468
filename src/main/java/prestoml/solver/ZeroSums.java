package prestoml.solver;

import java.util.Arrays;
import prestoml.blocks.ColumnStats;

/**
 * Groups of indicators of which every row has exactly one. Raising them all alike changes no row's
 * centred features' sum, so only the prior resists it, and is least where the group's coefficients
 * sum to zero. Diagonal curvature takes that move for as stiff as any other, and would creep along
 * it for many passes.
 *
 * @param groupOf for each slot, or -1
 * @param deviations of each slot's column
 */
record ZeroSums(int[] groupOf, double[] deviations, int groups) {
  static final ZeroSums NONE = new ZeroSums(new int[0], new double[0], 0);

  static ZeroSums of(Prior prior, int[] columns, ColumnStats stats) {
    int[] groupOf = new int[columns.length + 1];
    double[] deviations = new double[groupOf.length];
    groupOf[0] = -1;
    for (int i = 0; i < columns.length; i++) {
      int group = prior.groupOf()[columns[i]];
      groupOf[i + 1] = prior.exhaustive()[group] ? group : -1;
      deviations[i + 1] = stats.deviation()[columns[i]];
    }
    return new ZeroSums(groupOf, deviations, prior.exhaustive().length);
  }

  /** Takes each group's mean coefficient out of a point or a step, in place. */
  void centre(double[][] point) {
    Chunks.lines(point).forEach(this::centre);
  }

  private void centre(double[] line) {
    double[] sums = new double[groups];
    int[] counts = new int[groups];
    for (int slot = 0; slot < groupOf.length; slot++) {
      if (groupOf[slot] >= 0) {
        sums[groupOf[slot]] += line[slot] / deviations[slot];
        counts[groupOf[slot]]++;
      }
    }
    Arrays.setAll(sums, group -> sums[group] / counts[group]);
    for (int slot = 0; slot < groupOf.length; slot++) {
      if (groupOf[slot] >= 0) {
        line[slot] -= sums[groupOf[slot]] * deviations[slot];
      }
    }
  }
}
