package prestoml.blocks;

import java.io.Serializable;
import java.util.Arrays;
import java.util.function.ToLongBiFunction;
import prestoml.util.Hashing;

/**
 * Hashes the rows of unprepared blocks. Each value is first rounded to about seven digits of its
 * column's spread, so the last digits of a sum or a mean do not count. A dense row and its sparse
 * twin have one hash.
 *
 * @param slotOf one more than each feature's column
 * @param factors an odd number for each column, which depends only on its feature
 * @param steps how many steps of the rounding make 1 in each column; a power of two
 */
record RowKeys(int[] slotOf, long[] factors, double[] steps) implements Serializable {
  private static final int BITS = 24;

  /** Steps begin where no round number lies, and so do the spreads that share a step. */
  private static final double PHASE = 0.3819660112501051;

  static RowKeys of(ColumnStats stats) {
    double[] steps = new double[stats.width()];
    for (int column = 0; column < steps.length; column++) {
      double mean = stats.meanOf(stats.feature()[column]);
      double spread = Math.max(stats.deviation()[column], Math.abs(mean) / 256);
      steps[column] =
          spread == 0 ? 0 : Math.scalb(1.0, BITS - Math.getExponent(spread * (1 + PHASE)));
    }
    return new RowKeys(
        Arrays.stream(stats.columns().columnOf()).map(column -> column + 1).toArray(),
        Arrays.stream(stats.feature()).mapToLong(j -> Hashing.mix(j + 1L) | 1).toArray(),
        steps);
  }

  /** From a block and a row in it to the row's hash. For use by one thread. */
  ToLongBiFunction<Block, Integer> hasher() {
    int[] slots = new int[steps.length + 1];
    double[] values = new double[slots.length];
    return (block, row) -> {
      int end = block.rows().gather(row, slotOf, slots.length, slots, values);
      long hash = Hashing.mix((long) Math.floor(Math.scalb(block.offset(row), BITS) + PHASE));
      for (int i = 1; i < end; i++) {
        int column = slots[i] - 1;
        long rounded = (long) Math.floor(values[i] * steps[column] + PHASE);
        long term = rounded * factors[column];
        hash += (term ^ (term >>> 29)) * 0xBF58476D1CE4E5B9L;
      }
      return Hashing.mix(hash);
    };
  }
}
