package prestoml.util;

/** Hash functions. Saved models and seeded folds depend on their exact values. */
public final class Hashing {
  private Hashing() {}

  /** A hash of some text, to 64 bits. */
  public static long mix(String text) {
    long hash = 1;
    for (int i = 0; i < text.length(); i++) {
      hash = mix(hash + text.charAt(i));
    }
    return hash;
  }

  /** Spreads the bits of {@code x}: the finaliser of the SplitMix64 generator. */
  public static long mix(long x) {
    long z = (x ^ (x >>> 30)) * 0xBF58476D1CE4E5B9L;
    z = (z ^ (z >>> 27)) * 0x94D049BB133111EBL;
    return z ^ (z >>> 31);
  }

  /** MurmurHash3 (x86, 32 bits) with seed 42, which is what Spark's FeatureHasher uses. */
  public static int murmur3(byte[] bytes) {
    int hash = 42;
    for (int start = 0; start < bytes.length; start += 4) {
      int length = Math.min(4, bytes.length - start);
      int word = 0;
      for (int i = 0; i < length; i++) {
        word |= (bytes[start + i] & 0xFF) << (8 * i);
      }
      hash ^= Integer.rotateLeft(word * 0xCC9E2D51, 15) * 0x1B873593;
      if (length == 4) {
        hash = Integer.rotateLeft(hash, 13) * 5 + 0xE6546B64;
      }
    }
    hash ^= bytes.length;
    hash = (hash ^ (hash >>> 16)) * 0x85EBCA6B;
    hash = (hash ^ (hash >>> 13)) * 0xC2B2AE35;
    return hash ^ (hash >>> 16);
  }
}
