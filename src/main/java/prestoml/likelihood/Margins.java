package prestoml.likelihood;

import prestoml.blocks.Block;

/** One model's log-odds for one block after another, in arrays that are reused. */
public final class Margins {
  private final double[] intercepts;
  private final double[][] coefficients;
  private double[][] logOdds;

  public Margins(Coefficients model) {
    intercepts = model.intercepts();
    coefficients = model.expand();
    logOdds = new double[intercepts.length][0];
  }

  /** [boundary][row], before any repair. The caller may overwrite them. */
  public double[][] of(Block block) {
    if (logOdds[0].length < block.size()) {
      logOdds = new double[intercepts.length][block.size()];
    }
    block.rows().multiplyEach(block.size(), coefficients, logOdds);
    for (int k = 0; k < logOdds.length; k++) {
      for (int row = 0; row < block.size(); row++) {
        logOdds[k][row] += intercepts[k];
      }
    }
    return logOdds;
  }
}
