package prestoml.solver;

import java.util.Arrays;

/** Arithmetic on [boundary][slot] arrays. */
final class Coordinates {
  private Coordinates() {}

  static double[][] zerosLike(double[][] x) {
    return new double[x.length][x[0].length];
  }

  /** A copy, with zeros in any new slots. */
  static double[][] copy(double[][] x, int slots) {
    double[][] copy = new double[x.length][];
    Arrays.setAll(copy, k -> Arrays.copyOf(x[k], slots));
    return copy;
  }

  /** {@code x} itself if it has enough slots, else a longer copy. */
  static double[][] padded(double[][] x, int slots) {
    return x[0].length == slots ? x : copy(x, slots);
  }

  /** x - y. */
  static double[][] minus(double[][] x, double[][] y) {
    double[][] difference = copy(x, x[0].length);
    addScaled(-1, y, difference);
    return difference;
  }

  /** into += factor * x. */
  static void addScaled(double factor, double[][] x, double[][] into) {
    Chunks.forEach(x[0].length, (from, to) -> addScaled(factor, x, into, from, to));
  }

  private static void addScaled(double factor, double[][] x, double[][] into, int from, int to) {
    for (int k = 0; k < x.length; k++) {
      double[] line = x[k];
      double[] sums = into[k];
      for (int slot = from; slot < to; slot++) {
        sums[slot] += factor * line[slot];
      }
    }
  }

  static double dot(double[][] x, double[][] y) {
    return Chunks.reduce(x[0].length, (from, to) -> dot(x, y, from, to), Double::sum);
  }

  private static double dot(double[][] x, double[][] y, int from, int to) {
    double even = 0;
    double odd = 0;
    for (int k = 0; k < x.length; k++) {
      double[] a = x[k];
      double[] b = y[k];
      // Two sums overlap in the processor.
      for (int slot = from; slot < to - 1; slot += 2) {
        even += a[slot] * b[slot];
        odd += a[slot + 1] * b[slot + 1];
      }
      even += (to - from) % 2 == 0 ? 0 : a[to - 1] * b[to - 1];
    }
    return even + odd;
  }

  /** The largest entry in absolute value, after multiplying each slot by its scale. */
  static double largest(double[][] x, double[] scale) {
    return Chunks.reduce(x[0].length, (from, to) -> largest(x, scale, from, to), Math::max);
  }

  private static double largest(double[][] x, double[] scale, int from, int to) {
    double largest = 0;
    for (double[] line : x) {
      for (int slot = from; slot < to; slot++) {
        double size = Math.abs(line[slot]) * scale[slot];
        // Math.max is slow, but only it would let a NaN through.
        largest = size <= largest ? largest : Math.max(largest, size);
      }
    }
    return largest;
  }
}
