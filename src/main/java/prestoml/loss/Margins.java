package prestoml.loss;

import prestoml.blocks.Block;
import prestoml.blocks.Workspace;

/**
 * One model's linear predictors, offsets included, for one block after another, in arrays that are
 * reused.
 */
public final class Margins {
  private final double[] intercepts;
  private final double[][] coefficients;
  private double[][] predictors;

  public Margins(Coefficients model) {
    intercepts = model.intercepts();
    coefficients = model.expand();
    predictors = new double[intercepts.length][0];
  }

  /**
   * [boundary][row], before any repair. The caller may overwrite them, unless a {@link Workspace}
   * shares them.
   */
  public double[][] of(Block block) {
    multiply(block);
    for (int k = 0; k < predictors.length; k++) {
      block.addOffsets(intercepts[k], 0, block.size(), predictors[k]);
    }
    return predictors;
  }

  /** The same for a linear function in which offsets have no part, such as a variance. */
  public double[][] withoutOffsets(Block block) {
    multiply(block);
    for (int k = 0; k < predictors.length; k++) {
      for (int row = 0; row < block.size(); row++) {
        predictors[k][row] += intercepts[k];
      }
    }
    return predictors;
  }

  private void multiply(Block block) {
    if (predictors[0].length < block.size()) {
      predictors = new double[intercepts.length][block.size()];
    }
    block.rows().multiplyEach(block.size(), coefficients, predictors);
  }
}
