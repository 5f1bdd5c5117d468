package prestoml.solver;

/**
 * A Gaussian prior on each column's first coefficient and differences, which the columns of a group
 * share.
 *
 * @param groupOf each column's group
 * @param unit for each column, the step in it whose effect has the prior
 * @param precisions [group][boundary], one over the variance
 * @param signs for each group, 1 keeps its coefficients at or above zero, -1 at or below, and 0
 *     leaves them free
 * @param exhaustive for each group, whether its columns are indicators of which every row has
 *     exactly one
 */
public record Prior(
    int[] groupOf, double[] unit, double[][] precisions, int[] signs, boolean[] exhaustive) {}
