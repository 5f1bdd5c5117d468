package prestoml.blocks;

/**
 * One checked training row.
 *
 * @param fold the fold that the user gave, or -1
 * @param indices null for a dense row
 */
public record Observation(
    int stage, double weight, int fold, int size, int[] indices, double[] values) {
  /** A dense row without a fold. */
  public static Observation dense(int stage, double weight, double[] values) {
    return new Observation(stage, weight, -1, values.length, null, values);
  }

  /** A hash of the features that is the same for a dense row and its sparse twin. */
  public long featureHash() {
    long hash = 0;
    for (int i = 0; i < values.length; i++) {
      // Adding zero turns -0.0 into 0.0, whose bits are 0 and so add nothing to the hash.
      long bits = Double.doubleToRawLongBits(values[i] + 0.0);
      long term =
          (bits ^ (bits >>> 32))
              * ((2L * (indices == null ? i : indices[i]) + 1) * 0x9E3779B97F4A7C15L);
      hash += (term ^ (term >>> 29)) * 0xBF58476D1CE4E5B9L;
    }
    return mix(hash);
  }

  /** Spreads the bits of {@code x}: the finaliser of the SplitMix64 generator. */
  public static long mix(long x) {
    long z = (x ^ (x >>> 30)) * 0xBF58476D1CE4E5B9L;
    z = (z ^ (z >>> 27)) * 0x94D049BB133111EBL;
    return z ^ (z >>> 31);
  }
}
