package prestoml.model;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import prestoml.testing.AwkwardNames;

class LevelWeightsTest {

  @Test
  void eachLevelHasItsOwnWeightsAndNoOtherHasAny() {
    List<String> levels = AwkwardNames.ALL;
    WeightTable table =
        new WeightTable(
            new double[2], IntStream.range(0, 2 * (3 + levels.size())).asDoubleStream().toArray());
    LevelWeights[] both = {
      LevelWeights.of(0, levels, table, 3).orElseThrow(),
      LevelWeights.of(0, List.of(), table, 0).orElseThrow()
    };
    for (int i = 0; i < levels.size(); i++) {
      int[] found = LevelWeights.find(both, new Object[] {levels.get(i)});
      double[] sums = {0.5, 0};
      both[0].addTo(sums, found[0]);
      assertThat(sums).containsExactly(2 * (3 + i) + 0.5, 2 * (3 + i) + 1);
      assertThat(found[1]).isEqualTo(-1);
    }
    assertThat(
            Stream.concat(
                    Stream.of("BBAa", "\0", "x", "\0Aa"),
                    IntStream.range(70_000, 140_000).mapToObj(String::valueOf))
                .mapToInt(level -> LevelWeights.find(both, new Object[] {level})[0]))
        .containsOnly(-1);
  }

  @Test
  void levelsThatShareAKeyGetNoTable() {
    WeightTable table = new WeightTable(new double[1], new double[] {1, 2, 3});
    assertThat(LevelWeights.of(0, List.of("a", "b", "a"), table, 0)).isEmpty();
  }
}
