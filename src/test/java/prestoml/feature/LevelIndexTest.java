package prestoml.feature;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LevelIndexTest {
  private static final List<String> LEVELS =
      List.of("01850", "20000001", "20000000", "007", "07", "1.1", "2.50", "TRUE", "12000");

  @ParameterizedTest
  @CsvSource({
    "1850, 01850",
    "2.0000001E7, 20000001",
    "2.0E7, 20000000",
    "020000001, 20000001",
    "07, 07",
    "2.5, 2.50",
    "true, TRUE",
    "7,",
    "001850,",
    "2E+07,",
    "1.10,",
    "12E3,",
    "mail,"
  })
  void aLevelIsFoundOnlyWhereItsSpellingLeavesNoDoubt(String given, String found) {
    assertThat(new LevelIndex(LEVELS).position(given))
        .isEqualTo(found == null ? -1 : LEVELS.indexOf(found));
  }
}
