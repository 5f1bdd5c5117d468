package prestoml;

import java.util.Arrays;
import java.util.Objects;
import scala.Function1;

/** Checks of Param values. Unlike Spark's own, they refuse infinities. */
final class Validators {
  private Validators() {}

  static Function1<Object, Object> atLeast(double lowest) {
    return between(lowest, Double.MAX_VALUE);
  }

  static Function1<Object, Object> between(double lowest, double highest) {
    return value ->
        ((Number) value).doubleValue() >= lowest && ((Number) value).doubleValue() <= highest;
  }

  static Function1<Object, Object> strictlyBetween(double lowest, double highest) {
    return between(Math.nextUp(lowest), Math.nextDown(highest));
  }

  static Function1<Object, Object> aboveZeroUpToOne() {
    return between(Double.MIN_NORMAL, 1);
  }

  static Function1<String, Object> oneOf(String... allowed) {
    return value -> Arrays.asList(allowed).contains(value);
  }

  static Function1<double[], Object> eachAtLeastZero() {
    return values -> Arrays.stream(values).allMatch(value -> value >= 0 && Double.isFinite(value));
  }

  static Function1<int[], Object> eachAnIndex() {
    return values -> Arrays.stream(values).allMatch(value -> value >= 0);
  }

  static Function1<String[], Object> distinct(int fewest) {
    return values ->
        values.length >= fewest
            && Arrays.stream(values).filter(Objects::nonNull).distinct().count() == values.length;
  }
}
