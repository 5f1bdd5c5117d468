package prestoml.loss;

import prestoml.blocks.Block;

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

  /** [boundary][row], before any repair. The caller may overwrite them. */
  public double[][] of(Block block) {
    if (predictors[0].length < block.size()) {
      predictors = new double[intercepts.length][block.size()];
    }
    block.rows().multiplyEach(block.size(), coefficients, predictors);
    for (int k = 0; k < predictors.length; k++) {
      block.addOffsets(intercepts[k], 0, block.size(), predictors[k]);
    }
    return predictors;
  }
}
