package prestoml.blocks;

/**
 * The feature values of a block. Ranges of rows run from {@code from} up to but not including
 * {@code to}, and arrays with a value for each row are indexed by the row's place in the block.
 * Coefficients and slots may be cut short, if they end in a zero that stands for all later columns.
 */
public sealed interface Rows permits DenseRows, SparseRows, CodedRows {
  /** Sets {@code products[k]} to one row's dot product with each {@code coefficients[k]}. */
  void dots(int row, double[][] coefficients, double[] products);

  /** Sets {@code margins[row]} to the row's dot product with {@code coefficients}. */
  void multiply(int from, int to, double[] coefficients, double[] margins);

  /** Adds {@code factors[row]} times each row to {@code sums}, starting at {@code offset}. */
  void addScaled(int from, int to, double[] factors, double[] sums, int offset);

  /** {@link #multiply} for the first {@code rows} rows and each of several boundaries. */
  default void multiplyEach(int rows, double[][] coefficients, double[][] margins) {
    for (int k = 0; k < coefficients.length; k++) {
      multiply(0, rows, coefficients[k], margins[k]);
    }
  }

  /** {@link #addScaled} for each of several boundaries, whose sums lie {@code stride} apart. */
  default void addScaledEach(int rows, double[][] factors, double[] sums, int offset, int stride) {
    for (int k = 0; k < factors.length; k++) {
      addScaled(0, rows, factors[k], sums, offset + k * stride);
    }
  }

  /** Adds the weighted sums of x and of x squared for each column whose slot is positive. */
  void addMoments(
      int from, int to, double[] weights, int[] slotOf, double[] first, double[] second);

  /** {@link #addMoments} for the first {@code rows} rows and each of several boundaries. */
  default void addMomentsEach(
      int rows, double[][] weights, int[] slotOf, double[][] first, double[][] second) {
    for (int k = 0; k < weights.length; k++) {
      addMoments(0, rows, weights[k], slotOf, first[k], second[k]);
    }
  }

  /**
   * Appends the row's values whose slots lie in [1, limit) from position 1 of the two arrays on,
   * and returns the position after the last.
   */
  int gather(int row, int[] slotOf, int limit, int[] slots, double[] values);

  /** Shows every stored value to {@code moments}. {@code weights} is null when all are 1. */
  void describe(int rows, double[] weights, ColumnMoments.Running moments);

  /** The same rows in the numbering and origin of {@code columns}, sharing unchanged arrays. */
  Rows recode(Columns columns);

  /** How many values the rows hold. */
  long valueCount();

  /** The bytes that the arrays take, at most. */
  long bytes();

  /** The arrays, for {@link Block#toArrays}. */
  Object[] toArrays();
}
