package prestoml.funnel;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;
import prestoml.tuning.ChangeEvidence;
import prestoml.tuning.Inspection;

/**
 * Whether each part's effect differs from that at the boundary before, as [part][boundary]. Part of
 * the saved format.
 *
 * @param evidence the log of the Bayes factor for a change
 * @param sizes its standard deviation over the rows, in log-odds
 */
public record Changes(double[][] evidence, double[][] sizes) implements Serializable {
  /** The Bayes factor that a column needs, to be shared among its boundaries. */
  private static final double LEAST_FACTOR = 10;

  /** So many of the largest changes are checked for standing in for each other. */
  private static final int COMPARED = 48;

  /** One pass over a sample of the rows. */
  static Changes of(ChangeEvidence test, int[] partOf, int parts, Inspection inspection) {
    int boundaries = test.stopped().length;
    double[][] sizes = new double[parts][boundaries];
    IntStream.range(0, parts)
        .forEach(p -> Arrays.setAll(sizes[p], k -> k == 0 ? 0 : test.size(p, k)));
    double[][] overlaps =
        inspection.overlaps(
            partOf,
            parts,
            IntStream.range(0, parts)
                .boxed()
                .sorted(Comparator.comparingDouble(p -> -Arrays.stream(sizes[p]).sum()))
                .limit(COMPARED)
                .mapToInt(p -> p)
                .toArray());
    double[][] evidence = new double[parts][boundaries];
    IntStream.range(0, parts)
        .forEach(p -> Arrays.setAll(evidence[p], k -> k == 0 ? 0 : test.of(p, k, overlaps[p][k])));
    return new Changes(evidence, sizes);
  }

  public boolean marks(int part, int boundary) {
    return boundary > 0
        && evidence[part][boundary] > Math.log(LEAST_FACTOR * (evidence[part].length - 1));
  }
}
