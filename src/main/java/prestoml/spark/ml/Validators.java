package prestoml.spark.ml;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Objects;
import scala.Function1;

/** Checks of Param values. Unlike Spark's own, they refuse infinities. */
public final class Validators {
  private Validators() {}

  /** A stage keeps its Params, so their checks must travel with it. */
  public interface Check<T> extends Function1<T, Object>, Serializable {}

  public static Check<Object> atLeast(double lowest) {
    return between(lowest, Double.MAX_VALUE);
  }

  public static Check<Object> between(double lowest, double highest) {
    return value ->
        ((Number) value).doubleValue() >= lowest && ((Number) value).doubleValue() <= highest;
  }

  public static Check<Object> strictlyBetween(double lowest, double highest) {
    return between(Math.nextUp(lowest), Math.nextDown(highest));
  }

  public static Check<Object> aboveZeroUpToOne() {
    return between(Double.MIN_NORMAL, 1);
  }

  public static Check<String> oneOf(String... allowed) {
    return value -> Arrays.asList(allowed).contains(value);
  }

  public static Check<double[]> eachAtLeastZero() {
    return values -> Arrays.stream(values).allMatch(value -> value >= 0 && Double.isFinite(value));
  }

  public static Check<int[]> eachAnIndex() {
    return values -> Arrays.stream(values).allMatch(value -> value >= 0);
  }

  public static Check<int[]> eachASign() {
    return values -> Arrays.stream(values).allMatch(value -> value >= -1 && value <= 1);
  }

  public static Check<String[]> distinct(int fewest) {
    return values ->
        values.length >= fewest
            && Arrays.stream(values).filter(Objects::nonNull).distinct().count() == values.length;
  }
}
