package prestoml.parse;

import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigDecimal;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CellsTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "12 | 12 | 12",
        "-1.5 | -1.5 | NaN",
        "1,5 | NaN | 1.5",
        "1,234 | 1234 | 1.234",
        "1.234 | 1.234 | 1234",
        "0.123 | 0.123 | NaN",
        "1,234.5 | 1234.5 | NaN",
        "1.234,5 | NaN | 1234.5",
        "1 234,5 | NaN | 1234.5",
        "1'234.5 | 1234.5 | NaN",
        "12,34,567 | 1234567 | NaN",
        "1,2,3 | NaN | NaN",
        "1.2.3 | NaN | NaN",
        "-$3 | -3 | -3",
        "$-3 | -3 | -3",
        "($3.50) | -3.5 | NaN",
        "3- | -3 | -3",
        "\u22123 | -3 | -3",
        "+.5 | 0.5 | NaN",
        "7.3% | 0.073 | NaN",
        "1e-3 | 0.001 | 0.001",
        "1,5E+2 | NaN | 150",
        "=\"007\" | 7 | 7",
        "1e999 | NaN | NaN",
        "Infinity | NaN | NaN",
        "0x10 | NaN | NaN",
        "1d | NaN | NaN",
        "30-34 | NaN | NaN",
        "- | NaN | NaN"
      })
  void numbersAreReadWithEitherDecimalMark(String text, double withPoint, double withComma) {
    assertThat(new double[] {Cells.number(text, false), Cells.number(text, true)})
        .containsExactly(withPoint, withComma);
  }

  @Test
  void aLevelHasOneSpellingWhateverItsType() {
    assertThat(
            Stream.of(916, 916L, 916.0, new BigDecimal("916.00"), "916.0", "\u00a0916 ")
                .map(Cells::level))
        .containsOnly("916");
    assertThat(Stream.of(null, "", " NA", "#N/A", Double.NaN).map(Cells::level))
        .containsOnly(Cells.MISSING);
    assertThat(Stream.of("None", "007", "1.10").map(Cells::level))
        .containsExactly("None", "007", "1.10");
  }

  @Test
  void everyWordForNoNumberIsMissing() {
    assertThat(Cells.NO_NUMBER).allMatch(Cells::isMissingNumber);
  }
}
