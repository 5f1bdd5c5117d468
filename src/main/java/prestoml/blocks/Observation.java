package prestoml.blocks;

/**
 * One checked training row.
 *
 * @param fold the fold that the user gave, or -1
 * @param indices null for a dense row
 */
public record Observation(
    int stage, double weight, int fold, int size, int[] indices, double[] values, double offset) {
  /** A row without an offset. */
  public Observation(int stage, double weight, int fold, int size, int[] indices, double[] values) {
    this(stage, weight, fold, size, indices, values, 0);
  }

  /** A dense row without a fold. */
  public static Observation dense(int stage, double weight, double[] values) {
    return new Observation(stage, weight, -1, values.length, null, values);
  }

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
}
