package prestoml.fit.bayes;

import java.util.Arrays;
import java.util.function.BiConsumer;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.RealMatrix;
import prestoml.blocks.Block;
import prestoml.blocks.BlockAggregator;
import prestoml.blocks.Workspace;
import prestoml.loss.Coefficients;
import prestoml.solver.Passes;
import prestoml.util.Matrices;

/**
 * The moments of some terms' parts in each change of the log-odds from one boundary to the next,
 * over every so many rows. For each later boundary the result has the products of a constant and
 * those parts with each other.
 *
 * @param termOf for each column, or -1
 */
record VarianceInflation(Coefficients model, int[] termOf, int terms, int stride)
    implements BlockAggregator.Additive {
  private static final long ENOUGH_ROWS = 40_000;

  /** Twin columns inflate each other's variance about half as many times as one over this. */
  private static final double RIDGE = 1e-4;

  /** Each term's variance inflation factor, as [term][boundary]. */
  static double[][] measure(Coefficients model, int[] termOf, int terms, Passes passes) {
    double[][] factors = new double[terms][model.boundaries()];
    Arrays.stream(factors).forEach(line -> Arrays.fill(line, 1));
    if (terms < 2 || model.boundaries() < 2) {
      return factors;
    }
    int stride = (int) Math.min(1000, 1 + passes.census().rows() / ENOUGH_ROWS);
    double[] sums = passes.sum(new VarianceInflation(model, termOf, terms, stride));
    int width = terms + 1;
    for (int k = 1; k < model.boundaries(); k++) {
      int at = (k - 1) * width * width;
      double[][] matrix = new double[terms][terms];
      double[] scale = new double[terms];
      for (int a = 0; a < terms; a++) {
        int line = at + (a + 1) * width;
        double variance = sums[line + a + 1] - sums[line] * (sums[line] / sums[at]);
        scale[a] = variance > 1e-9 * sums[line + a + 1] ? 1 / Math.sqrt(variance) : 0;
        for (int b = 0; b <= a; b++) {
          matrix[a][b] =
              a == b
                  ? 1
                  : (sums[line + b + 1] - sums[line] * (sums[at + (b + 1) * width] / sums[at]))
                      * scale[a]
                      * scale[b];
          matrix[b][a] = matrix[a][b];
        }
      }
      RealMatrix inverse = Matrices.inverse(new Array2DRowRealMatrix(matrix, false), RIDGE);
      for (int a = 0; a < terms; a++) {
        factors[a][k] = Math.max(1, inverse.getEntry(a, a));
      }
    }
    return factors;
  }

  @Override
  public int size() {
    return (model.boundaries() - 1) * (terms + 1) * (terms + 1);
  }

  @Override
  public BiConsumer<Block, double[]> adder(Workspace shared) {
    TermFeatures features = new TermFeatures(model, termOf);
    double[] parts = new double[terms + 1];
    return (block, sums) -> {
      for (int row = 0; row < block.size(); row += stride) {
        features.load(block, row);
        for (int k = 1; k < model.boundaries(); k++) {
          Arrays.fill(parts, 0);
          parts[0] = 1;
          features.addChanges(k, parts);
          for (int a = 0; a < parts.length; a++) {
            int at = ((k - 1) * parts.length + a) * parts.length;
            for (int b = 0; b <= a; b++) {
              sums[at + b] += block.weight(row) * parts[a] * parts[b];
            }
          }
        }
      }
    };
  }
}
