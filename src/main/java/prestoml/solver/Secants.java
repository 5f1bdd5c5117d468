package prestoml.solver;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;

/** The recent steps of one fit, each with the change of gradient that it caused. */
final class Secants {
  private static final int MOST_PAIRS = 10;

  /** Fewer pairs are kept when they would take more doubles than this. */
  private final int mostDoubles;

  private final Deque<Pair> pairs = new ArrayDeque<>();

  /** {@code odometer} is the distance that the fit had travelled before the step. */
  record Pair(double[][] step, double[][] change, double odometer) {}

  Secants(int mostDoubles) {
    this.mostDoubles = mostDoubles;
  }

  void add(double[][] step, double[][] change, double odometer) {
    pairs.addLast(new Pair(step, change, odometer));
    int room = Math.max(2, Math.min(MOST_PAIRS, mostDoubles / (2 * step.length * step[0].length)));
    while (pairs.size() > room) {
      pairs.removeFirst();
    }
  }

  /** The pairs that saw all of so many slots, oldest first. */
  List<Pair> covering(int slots) {
    return pairs.stream().filter(pair -> pair.change[0].length == slots).toList();
  }

  void forgetBefore(double odometer) {
    pairs.removeIf(pair -> pair.odometer < odometer);
  }

  /**
   * The BFGS updates of {@code base}, unrolled: vectors u such that the corrected matrix is the
   * base plus u u' for each even u and minus u u' for each odd one.
   */
  List<double[][]> corrections(Curvature base, int slots) {
    List<double[][]> vectors = new ArrayList<>();
    for (Pair pair : pairs) {
      double[][] step = Coordinates.padded(pair.step, slots);
      double[][] seen = Coordinates.copy(pair.change, slots);
      double[][] expected = times(base, vectors, step);
      // Nothing was seen in slots that came later, so there the expectation stands.
      int known = pair.change[0].length;
      for (int k = 0; k < seen.length; k++) {
        System.arraycopy(expected[k], known, seen[k], known, slots - known);
      }
      double seenBend = Coordinates.dot(step, seen);
      double expectedBend = Coordinates.dot(step, expected);
      if (expectedBend > 0 && seenBend > 1e-9 * expectedBend) {
        vectors.add(dividedByRoot(seen, seenBend));
        vectors.add(dividedByRoot(expected, expectedBend));
      }
    }
    return vectors;
  }

  /** The corrected matrix times {@code direction}. */
  static double[][] times(Curvature base, List<double[][]> corrections, double[][] direction) {
    double[][] product = base.times(direction);
    for (int r = 0; r < corrections.size(); r++) {
      double[][] vector = corrections.get(r);
      Coordinates.addScaled(sign(r) * Coordinates.dot(vector, direction), vector, product);
    }
    return product;
  }

  static double sign(int correction) {
    return correction % 2 == 0 ? 1 : -1;
  }

  private static double[][] dividedByRoot(double[][] vector, double square) {
    double[][] scaled = Coordinates.zerosLike(vector);
    Coordinates.addScaled(1 / Math.sqrt(square), vector, scaled);
    return scaled;
  }
}
