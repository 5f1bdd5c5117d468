package prestoml.data.plan;

import java.math.BigDecimal;
import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * A column's values as a report has rounded them.
 *
 * @param step the worth of the last digit that any has
 */
record Rounded(double[] values, double step) {
  static Rounded of(double[] values) {
    int digits =
        Arrays.stream(values)
            .filter(Double::isFinite)
            .mapToInt(value -> BigDecimal.valueOf(value).stripTrailingZeros().scale())
            .max()
            .orElse(0);
    return new Rounded(values, Math.pow(10, -Math.max(0, digits)));
  }

  /**
   * Whether nine in ten are these, or a hundred or a thousand times these, to their rounding or to
   * a hundredth.
   */
  boolean follow(IntToDoubleFunction formula) {
    return agree(formula, 0.01);
  }

  boolean areExactly(IntToDoubleFunction formula) {
    return agree(formula, 1e-6);
  }

  private boolean agree(IntToDoubleFunction formula, double share) {
    int[] telling =
        IntStream.range(0, values.length)
            .filter(row -> values[row] > 0 && Double.isFinite(formula.applyAsDouble(row)))
            .toArray();
    // Values that are nearly all one would agree with any formula that is near it.
    long commonest =
        Arrays.stream(telling)
            .boxed()
            .collect(Collectors.groupingBy(row -> values[row], Collectors.counting()))
            .values()
            .stream()
            .max(Long::compare)
            .orElse(0L);
    if (4 * commonest > 3L * telling.length) {
      return false;
    }
    for (double scale : new double[] {1, 100, 1000}) {
      IntPredicate close =
          row ->
              Math.abs(scale * formula.applyAsDouble(row) - values[row])
                  <= 0.51 * step + share * values[row];
      if (telling.length >= 5
          && 10 * Arrays.stream(telling).filter(close).count() >= 9L * telling.length) {
        return true;
      }
    }
    return false;
  }
}
