package prestoml.solver;

import java.util.Arrays;
import java.util.function.DoubleBinaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Splits work on many slots among the driver's cores, since the whole cluster waits for it. The
 * chunks are the same on any machine, and so are the sums.
 */
final class Chunks {
  private static final int SIZE = 1 << 14;

  /** Work on the slots from {@code from} up to, but not including, {@code to}. */
  interface Action {
    void run(int from, int to);
  }

  /** The same, with a result. */
  interface Measure {
    double of(int from, int to);
  }

  private Chunks() {}

  /** The numbers under this one, in parallel if they are many. */
  static IntStream range(int count) {
    return count > SIZE ? IntStream.range(0, count).parallel() : IntStream.range(0, count);
  }

  /** Each boundary's line, likewise. */
  static Stream<double[]> lines(double[][] point) {
    return point[0].length > SIZE ? Arrays.stream(point).parallel() : Arrays.stream(point);
  }

  static void forEach(int slots, Action action) {
    reduce(
        slots,
        (from, to) -> {
          action.run(from, to);
          return 0;
        },
        Double::sum);
  }

  static double reduce(int slots, Measure measure, DoubleBinaryOperator merge) {
    if (slots <= SIZE) {
      return measure.of(0, slots);
    }
    double[] parts =
        IntStream.range(0, (slots + SIZE - 1) / SIZE)
            .parallel()
            .mapToDouble(chunk -> measure.of(chunk * SIZE, Math.min(slots, (chunk + 1) * SIZE)))
            .toArray();
    return Arrays.stream(parts).reduce(merge).orElseThrow();
  }
}
