package prestoml.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.apache.commons.math3.analysis.integration.SimpsonIntegrator;
import org.apache.commons.math3.distribution.NormalDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import prestoml.testing.Naive;

class LogisticNormalTest {
  @ParameterizedTest
  @CsvSource({"-6, 0.1", "-6, 1.5", "-1, 0.5", "0, 2", "0.7, 1", "5, 1"})
  void itIsTheIntegral(double mean, double variance) {
    NormalDistribution normal = new NormalDistribution(mean, Math.sqrt(variance));
    double chance =
        new SimpsonIntegrator()
            .integrate(1 << 20, x -> normal.density(x) * Naive.sigmoid(x), mean - 15, mean + 15);

    assertThat(LogisticNormal.meanLogOdds(mean, variance))
        .isCloseTo(Math.log(chance / (1 - chance)), within(2e-3));
  }

  /** Far out, the odds are log-normal. */
  @Test
  void itKeepsItsDigitsWhereTheChanceUnderflows() {
    assertThat(LogisticNormal.meanLogOdds(-2000, 0.5)).isCloseTo(-1999.75, within(1e-7));
    assertThat(LogisticNormal.meanLogOdds(2000, 0.5)).isCloseTo(1999.75, within(1e-7));
  }
}
