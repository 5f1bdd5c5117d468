package prestoml.util;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Comparator;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LeastTest {
  @ParameterizedTest
  @ValueSource(ints = {0, 1, 12, 500})
  void itPicksWhatAStableSortPutsFirst(int count) {
    List<Integer> items = new Random(1).ints(300, 0, 1000).boxed().toList();
    Comparator<Integer> byLastDigit = Comparator.comparingInt(item -> item % 10);
    assertThat(Least.of(items.stream(), byLastDigit, count))
        .isEqualTo(items.stream().sorted(byLastDigit).limit(count).toList());
  }
}
