package prestoml.loss;

import prestoml.blocks.Rows;

/**
 * One row's values in the core slots, in arrays that are reused. Unless it is dense, they are in
 * order of slot.
 */
final class GatheredRow {
  final int[] slots;
  final double[] values;
  int count;

  private final int core;
  private final int[] slotOf;
  private final double[] spread;
  private final long[] present;

  GatheredRow(int core, int[] slotOf) {
    this.core = core;
    this.slotOf = slotOf;
    slots = new int[core + 1];
    values = new double[core + 1];
    values[0] = 1;
    spread = new double[core];
    present = new long[1 + core / Long.SIZE];
  }

  void gather(Rows rows, int row) {
    count = rows.gather(row, slotOf, core, slots, values);
    if (!isDense()) {
      sort();
    }
  }

  boolean isDense() {
    return 2 * count > core;
  }

  /** By way of a bit for each slot. */
  private void sort() {
    for (int i = 0; i < count; i++) {
      spread[slots[i]] = values[i];
      present[slots[i] >> 6] |= 1L << slots[i];
    }
    for (int word = 0, i = 0; word < present.length; word++) {
      for (; present[word] != 0; present[word] &= present[word] - 1, i++) {
        slots[i] = (word << 6) + Long.numberOfTrailingZeros(present[word]);
        values[i] = spread[slots[i]];
      }
    }
  }
}
