package prestoml;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import org.junit.jupiter.api.Test;
import prestoml.testing.Sparks;

/** More levels than get off-diagonal curvature, so that the solves between updates stop early. */
class ManyLevelsTest {
  /** Only the site, of 1,000, has an effect. A user has about four rows. */
  private static FunnelModel fit(double effect) {
    return new FunnelClassifier()
        .setStageCol("stage")
        .fit(
            Sparks.session()
                .range(0, 30_000, 1, 2)
                .selectExpr(
                    "int(pow(1000, rand(1))) as s",
                    "concat('u', int(7000 * rand(2))) as user",
                    "rand(3) as u")
                .selectExpr(
                    "concat('s', s) as site",
                    "user",
                    "ln(u / (1 - u)) - " + effect + " * sin(s) as x")
                .selectExpr("site", "user", "int(x < -1.5) + int(x < -3) as stage"));
  }

  @Test
  void theFitConvergesInFewPasses() {
    assertThat(fit(1).summary().toString())
        .containsPattern("; converged after (1[0-9]|2[0-5]) passes");
  }

  /** It starts from the fit to all rows. On those, the users' effects fit the noise. */
  @Test
  void theHeldOutFitKeepsNothingOfItsOwnRows() {
    assertThat(Arrays.stream(fit(0).fitted().holdout().gains())).allMatch(gain -> gain < 0.001);
  }
}
