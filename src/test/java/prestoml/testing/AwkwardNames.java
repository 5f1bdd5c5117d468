package prestoml.testing;

import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Distinct names that try a hash table. */
public final class AwkwardNames {
  /**
   * Their number, and one's length, are more than a char can count. "Aa" and "BB" have one
   * hashCode. The numbers run from 0 to 69999.
   */
  public static final List<String> ALL =
      Stream.concat(
              Stream.of("", "Aa", "BB", "AaBB", "\ud83d\ude00", "x".repeat(70_000)),
              IntStream.range(0, 70_000).mapToObj(String::valueOf))
          .toList();

  private AwkwardNames() {}
}
