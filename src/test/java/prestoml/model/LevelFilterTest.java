package prestoml.model;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class LevelFilterTest {
  @Test
  void mergedFiltersKnowTheLevelsOfBothAndFewOthers() {
    LevelFilter[] halves = {LevelFilter.empty(1000), LevelFilter.empty(1000)};
    IntStream.range(0, 1000).forEach(i -> halves[i % 2].add("site", "s" + i));

    LevelFilter all = halves[0].merge(halves[1]);

    assertThat(IntStream.range(0, 1000)).allMatch(i -> all.mightContain("site", "s" + i));
    // Four probes into 24 bits for each level err on (1 - exp(-4 / 24))^4, or 0.06%.
    assertThat(IntStream.range(0, 10_000).filter(i -> all.mightContain("app", "s" + i)).count())
        .isLessThan(20);
  }
}
