package prestoml.feature;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LevelIndexTest {
  @ParameterizedTest
  @CsvSource({
    "01850 60614 (missing), 1850, 01850",
    "1850 60614, 01850, 1850",
    "20000001 x, 2.0000001E7, 20000001",
    "020000001 120000001, 2.0000001E7, 020000001",
    "TRUE FALSE unknown, true, TRUE",
    "007 07 7, 07, 07",
    "0389 250, 389,",
    "0389 beta, 389,",
    "7 beta, 007,",
    "20000000, 2E+07,",
    "3.10 3.9, 3.1,",
    "3.1 3.9, 3.10,",
    "12000, 12E3,"
  })
  void aLevelIsFoundOnlyWhereItsSpellingLeavesNoDoubt(String known, String given, String found) {
    List<String> levels = List.of(known.split(" ", -1));
    assertThat(new LevelIndex(levels).position(given))
        .isEqualTo(found == null ? -1 : levels.indexOf(found));
  }
}
