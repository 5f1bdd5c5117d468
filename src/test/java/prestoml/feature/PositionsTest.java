package prestoml.feature;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class PositionsTest {
  /** "Aa" and "BB" have one hash, and so do the empty name and a NUL. */
  @Test
  void eachNameIsFoundWhereTheListHasIt() {
    List<String> names =
        Stream.concat(
                Stream.of("", "Aa", "BB", "AaBB", "\ud83d\ude00", "x".repeat(70_000)),
                IntStream.range(0, 70_000).mapToObj(String::valueOf))
            .toList();
    Positions positions = new Positions(names);
    assertThat(names.stream().mapToInt(positions::of).toArray())
        .isEqualTo(IntStream.range(0, names.size()).toArray());
    assertThat(Stream.of("BBAa", "\0", "70000", "x").mapToInt(positions::of)).containsOnly(-1);
    assertThat(new Positions(List.of()).of("")).isEqualTo(-1);
  }
}
