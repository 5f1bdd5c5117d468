package prestoml.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class LinkTest {
  /** From R's pnorm with log.p, and for cloglog from log(expm1(exp(x))) or its limits. */
  @ParameterizedTest
  @CsvSource({
    "probit, -1000, -500007.82669481216",
    "probit, -40, -804.6084420137538",
    "probit, -8, -35.013437159914552",
    "probit, -1, -1.6682678659858137",
    "probit, 0.001, 0.0015957691942768415",
    "probit, 3, 6.606375411545601",
    "probit, 38, 726.5572160188201",
    "cloglog, -800, -800",
    "cloglog, 0, 0.541324854612918",
    "cloglog, 10, 22026.465794806718"
  })
  void logOddsKeepTheirDigitsFarIntoTheTails(String name, double x, double expected) {
    assertThat(Link.named(name).logOdds(x)).isCloseTo(expected, withinPercentage(1e-10));
  }

  @ParameterizedTest
  @ValueSource(strings = {"logit", "probit", "cloglog"})
  void derivativesMatchFiniteDifferencesAndTheInverseUndoesIt(String name) {
    Link link = Link.named(name);
    for (double x : new double[] {-2000, -35, -11.6, -11.4, -3, -0.2, 0, 0.7, 2, 6, 30, 400}) {
      double h = 1e-5;
      double slope = link.slope(x);
      assertThat(slope)
          .isCloseTo((link.logOdds(x + h) - link.logOdds(x - h)) / (2 * h), withinPercentage(1e-4));
      double bend = (link.slope(x + h) - link.slope(x - h)) / (2 * h);
      assertThat(link.bend(x, link.logOdds(x), slope))
          .isCloseTo(bend, within(1e-9 * slope + 1e-6 * Math.abs(bend)));
      if (Math.abs(x) <= 35) {
        assertThat(link.inverse(link.logOdds(x))).isCloseTo(x, within(1e-11));
      }
    }
  }

  @Test
  void theSmallSideOfAChanceIsNotLostBesideTheLargeOne() {
    Predictor model =
        new Predictor(
            Boundaries.of(new double[] {4, -30}, new double[][] {{0}, {0}}), Link.named("cloglog"));
    double[] stages = Reach.stageProbabilities(model.logOdds(new double[1], 0));
    assertThat(stages[0]).isCloseTo(Math.exp(-Math.exp(4)), withinPercentage(1e-10));
    assertThat(stages[2]).isCloseTo(Math.exp(-30), withinPercentage(1e-10));
    assertThat(Reach.stageProbabilities(model.logOdds(new double[1], 1e6)))
        .containsExactly(0, 0, 1);
  }
}
