package prestoml.files;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import prestoml.blocks.BadInputException;
import prestoml.testing.Damage;

class DetectionFuzzTest {
  @Test
  void damagedTextIsDetectedOrRefusedCleanly() {
    Random random = new Random(1);
    int[] outcomes = new int[2];
    for (int trial = 0; trial < 3000; trial++) {
      byte[] bytes =
          "\uFEFFTitle\n\nprice;\"city\";buy\r\n1,5;\"Z\u00fc\"\"rich\";1\n2;\"two\nlines\";0\n"
              .getBytes(trial % 3 == 0 ? StandardCharsets.UTF_16LE : StandardCharsets.UTF_8);
      for (int blows = 1 + random.nextInt(4); blows > 0 && bytes.length > 0; blows--) {
        bytes = Damage.to(bytes, random);
      }
      try {
        Format.ofContent(bytes, "a.csv");
        Dialect dialect =
            Dialect.detect(
                new Source.Sample("a.csv", bytes, random.nextBoolean()),
                List.of("buy"),
                ReadOptions.DETECT);
        assertThat(dialect.header().stream().map(Dialect::key)).contains("buy");
        outcomes[0]++;
      } catch (BadInputException e) {
        assertThat(e).hasMessageContaining("a.csv");
        outcomes[1]++;
      }
    }
    assertThat(Arrays.stream(outcomes)).allMatch(count -> count > 300);
  }
}
