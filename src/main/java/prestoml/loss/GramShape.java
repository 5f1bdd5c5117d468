package prestoml.loss;

import java.io.Serializable;

/**
 * The layout of a curvature result.
 *
 * <p>The Hessian is a sum of terms, each a weighted sum of x x'. Term k acts on boundary k alone.
 * Term {@code boundaries + k} acts on the gap between boundaries k and k+1, the difference of their
 * coefficients. Every term is positive semidefinite, even when it is sampled.
 *
 * @param columns the column in each slot after slot 0, the intercept
 * @param core how many leading slots get off-diagonal products
 * @param gaps whether there are terms for the gaps
 */
public record GramShape(int boundaries, int[] columns, int core, boolean gaps)
    implements Serializable {
  /** With every term, as the paper's likelihood has. */
  public GramShape(int boundaries, int[] columns, int core) {
    this(boundaries, columns, core, true);
  }

  public int slots() {
    return columns.length + 1;
  }

  public int terms() {
    return gaps ? 2 * boundaries - 1 : boundaries;
  }

  /** Where the exact sum of x lies. */
  public int first(int term, int slot) {
    return term * (2 * slots() + core * (core + 1) / 2) + slot;
  }

  /** Where the exact sum of x squared lies. */
  public int second(int term, int slot) {
    return first(term, slots() + slot);
  }

  /** Where the product of two core slots lies, for {@code other <= slot}. */
  public int product(int term, int slot, int other) {
    return first(term, 2 * slots() + slot * (slot + 1) / 2 + other);
  }

  int size() {
    return first(terms(), 0);
  }
}
