package prestoml.tuning;

import java.util.Arrays;
import prestoml.blocks.Reduction;
import prestoml.likelihood.Coefficients;

/** The weight of the rows whose boundaries cross. */
record Crossing(Coefficients model) implements Reduction {
  /** Whether the boundaries are all parallel, so that no row can cross. */
  boolean impossible() {
    return Arrays.stream(model.values()).allMatch(line -> Arrays.equals(line, model.values()[0]));
  }

  @Override
  public int size() {
    return 1;
  }

  @Override
  public Accumulator start() {
    double[][] coefficients = model.expand();
    double[] intercepts = model.intercepts();
    return Reduction.summing(
        1,
        (block, sums) -> {
          double[][] margins = new double[intercepts.length][block.size()];
          for (int k = 0; k < margins.length; k++) {
            block.rows().multiply(0, block.size(), coefficients[k], margins[k]);
          }
          for (int row = 0; row < block.size(); row++) {
            boolean crosses = false;
            for (int k = 1; k < margins.length; k++) {
              crosses |= intercepts[k] + margins[k][row] > intercepts[k - 1] + margins[k - 1][row];
            }
            sums[0] += crosses ? block.weight(row) : 0;
          }
        });
  }
}
