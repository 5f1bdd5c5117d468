package prestoml.blocks;

import prestoml.util.Hashing;

/**
 * Tells rows that Spark computed again from other rows. A fingerprint is a sum that wraps around,
 * so order does not matter. A row more or less moves it anywhere. A number moves it only as far as
 * the number itself moved, so that the last digits of an aggregate can be forgiven.
 */
public final class Fingerprint {
  /** A number that moves by one part in 10^8 moves a fingerprint by about this much. */
  private static final long SLACK_FOR_EACH = 1 << 14;

  /** Lets a few floats be rounded the other way. */
  private static final long SLACK = 1 << 24;

  private static final long ONE = Double.doubleToRawLongBits(1);

  private Fingerprint() {}

  /** Whether two fingerprints of so many numbers differ by no more than rounding. */
  public static boolean agree(long one, long other, long numbers) {
    long slack = SLACK + SLACK_FOR_EACH * numbers;
    return one - other >= -slack && one - other <= slack;
  }

  /** A number in a column. Zero adds nothing, so a dense row and its sparse twin agree. */
  public static long of(long column, double value) {
    long hash = Hashing.mix(column + 1) >> 54;
    return (hash < 0 ? hash - 512 : hash + 512) * level(value);
  }

  /** A row of features; {@code indices} is null if it is dense. */
  public static long of(int[] indices, double[] values) {
    long sum = 0;
    for (int i = 0; i < values.length; i++) {
      sum += of(indices == null ? i : indices[i], values[i]);
    }
    return sum;
  }

  static long ofRow(long features, int stage, int fold, double weight, double offset) {
    return Hashing.mix(257L * stage + fold + 2)
        + (stage + 1) * (features + of(-2, weight) + of(-3, offset));
  }

  /**
   * About 2^30 log2(1 + |value|), with the value's sign. Steps are relative for large values and
   * absolute for small ones, where a difference of two sums may be 0 or 1e-17.
   */
  public static long level(double value) {
    long size = (Double.doubleToLongBits(1 + Math.abs(value)) - ONE) >> 22;
    return value < 0 ? -size : size;
  }
}
