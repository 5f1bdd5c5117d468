package prestoml.model;

import java.io.Serializable;

/**
 * Whether each term's effect differs from that at the boundary before, as [term][boundary].
 *
 * @param evidence the log of the Bayes factor for a change
 * @param sizes its standard deviation over the rows, in log-odds
 */
public record EffectChanges(double[][] evidence, double[][] sizes) implements Serializable {
  /** The Bayes factor that a column needs, to be shared among its boundaries. */
  private static final double LEAST_FACTOR = 10;

  public boolean marks(int term, int boundary) {
    return boundary > 0
        && evidence[term][boundary] > Math.log(LEAST_FACTOR * (evidence[term].length - 1));
  }
}
