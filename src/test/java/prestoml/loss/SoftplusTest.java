package prestoml.loss;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SoftplusTest {
  @ParameterizedTest
  @CsvSource({"-700, -600, 1", "-40, -30, 1", "-1, 1, 1", "-1, 1, -1", "-800, 800, -1"})
  void sharedLogarithmsLoseNoDigits(double low, double high, double sign) {
    Random random = new Random(1);
    double[] logOdds = random.doubles(5000, low, high).toArray();
    double[] weights =
        random
            .ints(logOdds.length, 0, 4)
            .mapToDouble(i -> new double[] {0, 2.5, 2.5, 7}[i])
            .toArray();
    double expected =
        IntStream.range(0, logOdds.length)
            .mapToDouble(
                row ->
                    weights[row]
                        * (Math.max(0, sign * logOdds[row])
                            + StrictMath.log1p(StrictMath.exp(-Math.abs(logOdds[row])))))
            .sum();
    assertThat(Softplus.slopes(logOdds, weights, 0, logOdds.length, sign) / expected)
        .isCloseTo(1, within(1e-13));
  }
}
