package prestoml.solver;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ChunksTest {
  @ParameterizedTest
  @ValueSource(ints = {0, 1, 16_384, 16_385, 100_001})
  void everySlotIsVisitedOnce(int slots) {
    double[][] x = {IntStream.range(0, slots).asDoubleStream().toArray()};
    double[][] twice = Coordinates.copy(x, slots);

    Coordinates.addScaled(1, x, twice);

    // The sum of the squares under n is (n - 1) n (2n - 1) / 6.
    assertThat(Coordinates.dot(x, twice))
        .isEqualTo((slots - 1.0) * slots * (2.0 * slots - 1) / 3 + 0.0);
    assertThat(Coordinates.largest(x, twice[0])).isEqualTo(2 * Math.pow(Math.max(0, slots - 1), 2));
  }
}
