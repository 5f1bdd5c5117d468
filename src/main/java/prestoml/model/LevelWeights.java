package prestoml.model;

import java.util.List;
import java.util.Optional;
import prestoml.util.Hashing;

/**
 * A hash table from each level of a category straight to its row of a {@link WeightTable}. Scoring
 * a record is mostly waiting for memory, and here a level takes one fetch. It is known by a hash of
 * 63 bits, so among a million levels a new one passes for a known one about once in 10^13 tries.
 * Immutable.
 */
final class LevelWeights {
  private static final long FREE = 0;

  private final int input;
  private final int capacity;
  private final int stride;

  /** Open addressing. An entry is a level's key, and then the bits of its weights. */
  private final long[] entries;

  private LevelWeights(int input, int levels, int functions) {
    this.input = input;
    capacity = 2 * levels + 1;
    stride = 1 + functions;
    entries = new long[Math.multiplyExact(capacity, stride)];
  }

  /**
   * Empty if two levels have one key.
   *
   * @param input where the level is among a row's values
   * @param start the first level's feature
   */
  static Optional<LevelWeights> of(int input, List<String> levels, WeightTable table, int start) {
    int functions = table.intercepts().length;
    LevelWeights own = new LevelWeights(input, levels.size(), functions);
    for (int i = 0; i < levels.size(); i++) {
      long key = key(levels.get(i));
      int entry = own.probe(key, own.firstEntry(key));
      if (own.entries[entry] == key) {
        return Optional.empty();
      }
      own.entries[entry] = key;
      for (int k = 0; k < functions; k++) {
        own.entries[entry + 1 + k] =
            Double.doubleToLongBits(table.weights()[(start + i) * functions + k]);
      }
    }
    return Optional.of(own);
  }

  /**
   * Never {@link #FREE}. It takes one multiplication a character, where {@link Hashing#mix(String)}
   * takes two.
   */
  private static long key(String level) {
    long hash = level.length();
    for (int i = 0; i < level.length(); i++) {
      hash = Long.rotateLeft(hash * 0x9E3779B97F4A7C15L, 23) + level.charAt(i);
    }
    return Hashing.mix(hash) | 1;
  }

  /** Scales the key's upper half to the capacity, without a division. */
  private int firstEntry(long key) {
    return (int) (((key >>> Integer.SIZE) * capacity) >>> Integer.SIZE) * stride;
  }

  /** The first entry from this one on that has the key, or is free. */
  private int probe(long key, int from) {
    int entry = from;
    while (entries[entry] != key && entries[entry] != FREE) {
      entry = next(entry);
    }
    return entry;
  }

  private int next(int entry) {
    return entry + stride == entries.length ? 0 : entry + stride;
  }

  /**
   * The entry of a row's level in each table, or -1. Each step is taken for all before the next, so
   * that the waits overlap.
   */
  static int[] find(LevelWeights[] tables, Object[] values) {
    long[] keys = new long[tables.length];
    for (int i = 0; i < tables.length; i++) {
      keys[i] = key((String) values[tables[i].input]);
    }
    int[] found = new int[tables.length];
    // A level is mostly in its first entry or the next, whose key also brings the first's weights
    // into the cache.
    long[] first = new long[tables.length];
    long[] second = new long[tables.length];
    for (int i = 0; i < tables.length; i++) {
      found[i] = tables[i].firstEntry(keys[i]);
      first[i] = tables[i].entries[found[i]];
      second[i] = tables[i].entries[tables[i].next(found[i])];
    }
    for (int i = 0; i < tables.length; i++) {
      if (second[i] == keys[i]) {
        found[i] = tables[i].next(found[i]);
      } else if (first[i] != keys[i]) {
        int entry = tables[i].probe(keys[i], found[i]);
        found[i] = tables[i].entries[entry] == FREE ? -1 : entry;
      }
    }
    return found;
  }

  /** Adds an entry's weights. */
  void addTo(double[] sums, int entry) {
    for (int k = 0; k < sums.length; k++) {
      sums[k] += Double.longBitsToDouble(entries[entry + 1 + k]);
    }
  }
}
