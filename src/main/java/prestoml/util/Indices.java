package prestoml.util;

import java.util.Comparator;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** Orders positions by a value, as NumPy's argsort does. */
public final class Indices {
  private Indices() {}

  /** From 0 up to {@code count}, by rising key. Equal ones keep their order. */
  public static IntStream sortedBy(int count, IntToDoubleFunction key) {
    return IntStream.range(0, count)
        .boxed()
        .sorted(Comparator.comparingDouble(key::applyAsDouble))
        .mapToInt(i -> i);
  }

  /** The first with the least key. */
  public static int least(int count, IntToDoubleFunction key) {
    return sortedBy(count, key).findFirst().orElseThrow();
  }
}
