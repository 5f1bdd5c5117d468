package prestoml.data.profile;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import prestoml.parse.LevelSource;

class ColumnProfileTest {
  @Test
  void anyCellCanBeProfiled() {
    Random random = new Random(2);
    String alphabet = "0123456789.,-+eE%$() '=\"/:\u00a0\u2212";
    ColumnProfile profile = new ColumnProfile(LevelSource.plain("a"), "UTC");
    random
        .ints(50_000, 0, 9)
        .forEach(
            length ->
                profile.add(
                    random
                        .ints(length, 0, alphabet.length())
                        .mapToObj(i -> alphabet.substring(i, i + 1))
                        .collect(Collectors.joining()),
                    1));
    assertThat(profile.withPoint.count).isBetween(1000L, 49_000L);
    assertThat(profile.withPoint.max).isFinite();
  }
}
