package prestoml.fit.bayes;

import java.util.List;
import java.util.function.BiConsumer;
import prestoml.blocks.Block;
import prestoml.blocks.BlockAggregator;
import prestoml.blocks.FieldRows;
import prestoml.blocks.Workspace;
import prestoml.loss.Coefficients;
import prestoml.solver.Passes;

/**
 * For each term and boundary, the weighted sum of the term's part in the log-odds, and of its
 * square.
 */
record TermSwings(Coefficients model, int terms) implements BlockAggregator.Additive {
  /** One pass. The standard deviation of each part over the rows, as [term][boundary]. */
  double[][] measure(Passes passes) {
    double[] sums = passes.sum(this);
    double weight = passes.census().weight();
    double[][] swings = new double[terms][model.boundaries()];
    int at = 0;
    for (double[] term : swings) {
      for (int k = 0; k < term.length; k++, at += 2) {
        term[k] = Math.sqrt(Math.max(0, sums[at + 1] / weight - Math.pow(sums[at] / weight, 2)));
      }
    }
    return swings;
  }

  @Override
  public int size() {
    return 2 * terms * model.boundaries();
  }

  @Override
  public BiConsumer<Block, double[]> adder(Workspace shared) {
    double[][] coefficients = model.expand();
    return (block, sums) -> {
      List<FieldRows> fields = FieldRows.of(block);
      for (int term = 0; term < terms; term++) {
        add(fields.get(term), block.weights(), coefficients, sums, 2 * term * coefficients.length);
      }
    };
  }

  private static void add(
      FieldRows field, double[] weights, double[][] coefficients, double[] sums, int at) {
    double[] totals = field.totals(weights);
    double[] parts = new double[coefficients.length];
    for (int entry = 0; entry < totals.length; entry++) {
      field.entries().dots(entry, coefficients, parts);
      for (int k = 0; k < parts.length; k++) {
        sums[at + 2 * k] += totals[entry] * parts[k];
        sums[at + 2 * k + 1] += totals[entry] * parts[k] * parts[k];
      }
    }
  }
}
