package prestoml.solver;

import java.util.Arrays;

/**
 * Everything about the penalty but its strength. Boundaries are numbered from 0.
 *
 * @param mix the share of L1; the rest is ridge
 * @param anchor the boundary that is penalised directly
 * @param lastFree boundaries after this one share its coefficients
 * @param coefficientShare the strength of an added L1 penalty on every coefficient, relative to
 *     that on the differences
 * @param factors a strength for each feature, or empty when all are 1
 * @param proportional the features held to one coefficient for all boundaries, in rising order
 * @param shape any but the paper's takes no {@code coefficientShare} and no {@code signs}
 * @param signs for each feature, 1 or -1 to keep its coefficients on that side of zero, else 0; or
 *     empty
 */
public record PenaltySettings(
    double mix,
    boolean standardize,
    int anchor,
    int lastFree,
    double coefficientShare,
    double[] factors,
    int[] proportional,
    PenaltyShape shape,
    int[] signs) {

  /** The paper's penalty on standardised features, with the given share of L1. */
  public static PenaltySettings standard(double mix) {
    return new PenaltySettings(
        mix,
        true,
        0,
        Integer.MAX_VALUE,
        0,
        new double[0],
        new int[0],
        PenaltyShape.ADJACENT,
        new int[0]);
  }

  /** The same with another share of L1. */
  public PenaltySettings withMix(double newMix) {
    return new PenaltySettings(
        newMix,
        standardize,
        anchor,
        lastFree,
        coefficientShare,
        factors,
        proportional,
        shape,
        signs);
  }

  /** The same with the boundaries after {@code boundary} tied to it. */
  public PenaltySettings tiedAfter(int boundary) {
    return new PenaltySettings(
        mix, standardize, anchor, boundary, coefficientShare, factors, proportional, shape, signs);
  }

  /** Whether some coefficient has no penalty at this strength, so that a minimum need not exist. */
  public boolean leavesSomeFree(double regParam) {
    return regParam == 0 || Arrays.stream(factors).anyMatch(factor -> factor == 0);
  }

  /** The last boundary at which a feature has a coefficient of its own. */
  public int lastFree(int feature, int boundaries) {
    return Arrays.binarySearch(proportional, feature) >= 0 ? 0 : Math.min(lastFree, boundaries - 1);
  }
}
