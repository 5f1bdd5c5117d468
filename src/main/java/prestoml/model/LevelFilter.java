package prestoml.model;

import java.io.Serializable;
import java.util.stream.IntStream;
import prestoml.util.Hashing;

/**
 * A Bloom filter of the levels of hashed columns, whose names a model does not keep. It may take a
 * new level for a known one, but never the reverse. Spark's own filter is not read alike by all its
 * versions.
 */
public record LevelFilter(byte[] bits) implements Serializable {
  private static final int PROBES = 4;
  private static final int BITS_PER_LEVEL = 24;
  private static final int MOST_BYTES = 1 << 19;

  /** With room for about so many levels. */
  public static LevelFilter empty(long levels) {
    return new LevelFilter(
        new byte[(int) Math.min(MOST_BYTES, levels * BITS_PER_LEVEL / Byte.SIZE)]);
  }

  public void add(String column, String level) {
    probes(column, level).forEach(bit -> bits[bit >> 3] |= (byte) (1 << (bit & 7)));
  }

  /** Adds the levels of a filter of the same size to this one. */
  public LevelFilter merge(LevelFilter other) {
    for (int i = 0; i < bits.length; i++) {
      bits[i] |= other.bits[i];
    }
    return this;
  }

  public boolean mightContain(String column, String level) {
    return probes(column, level).allMatch(bit -> (bits[bit >> 3] & (1 << (bit & 7))) != 0);
  }

  private IntStream probes(String column, String level) {
    long hash = Hashing.mix(column + "=" + level);
    return IntStream.range(0, PROBES)
        .map(i -> Math.floorMod(Hashing.mix(hash + i), bits.length * Byte.SIZE));
  }
}
