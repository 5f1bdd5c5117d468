package prestoml.fit.bayes;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import prestoml.blocks.Observation;
import prestoml.testing.Naive;

/** One column whose effects are normal, so that a new level's mean chance is known. */
class PredictiveMeanTest {
  private static final double INTERCEPT = -4;
  private static final double DEVIATION = 1;

  private static double chance(BayesFits fit, int... level) {
    double[] ones = Arrays.stream(level).mapToDouble(unused -> 1).toArray();
    return Naive.sigmoid(fit.predictor().logOdds(fit.rows().get(0).size(), level, ones, 0)[0]);
  }

  @ParameterizedTest(name = "{0} levels of {1} rows")
  @CsvSource({"300, 1000", "3000, 60", "30000, 5"})
  void aNewLevelGetsTheMeanChanceOfItsKind(int levels, int rows) {
    double[] effects = BayesFits.gaussians(1, levels, DEVIATION);
    double mean =
        Arrays.stream(effects)
            .map(effect -> Naive.sigmoid(INTERCEPT + effect))
            .average()
            .orElseThrow();

    BayesFits fit = BayesFits.of(BayesFits.levels(2, rows, INTERCEPT, effects));

    assertThat(chance(fit)).isCloseTo(mean, withinPercentage(7));
  }

  @Test
  void aWellKnownLevelKeepsItsOwnRate() {
    BayesFits fit =
        BayesFits.of(BayesFits.levels(2, 5000, -2, BayesFits.gaussians(1, 20, DEVIATION)));

    for (int level = 0; level < 20; level++) {
      double rate =
          fit.rows().subList(5000 * level, 5000 * (level + 1)).stream()
              .mapToInt(Observation::stage)
              .average()
              .orElseThrow();
      assertThat(chance(fit, level)).isCloseTo(rate, within(0.001));
    }
  }
}
