package prestoml.util;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class TextTest {
  @Test
  void bracesAgreeWithTheLastWholeNumberBeforeThem() {
    String pattern = "%,d {row|rows} of %s {is|are} in %d {file|files}, %.1f%%";
    assertThat(Text.format(pattern, 1, "a", 2, 1.0)).isEqualTo("1 row of a is in 2 files, 1.0%");
    assertThat(Text.format(pattern, 1001L, "a", 1, 0.0))
        .isEqualTo("1,001 rows of a are in 1 file, 0.0%");
  }

  @Test
  void usersTextIsNoPattern() {
    assertThat(Text.format("%d: %s", 1, "{a|b} $1 %s")).isEqualTo("1: {a|b} $1 %s");
    assertThat(new BadInputException("100% {a|b}")).hasMessage("100% {a|b}");
  }
}
