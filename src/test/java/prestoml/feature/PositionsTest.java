package prestoml.feature;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import prestoml.testing.AwkwardNames;

class PositionsTest {
  /** "Aa" and "BB" have one hash, and so do the empty name and a NUL. */
  @Test
  void eachNameIsFoundWhereTheListHasIt() {
    List<String> names = AwkwardNames.ALL;
    Positions positions = new Positions(names);
    assertThat(names.stream().mapToInt(positions::of).toArray())
        .isEqualTo(IntStream.range(0, names.size()).toArray());
    assertThat(Stream.of("BBAa", "\0", "70000", "x").mapToInt(positions::of)).containsOnly(-1);
    assertThat(new Positions(List.of()).of("")).isEqualTo(-1);
  }
}
