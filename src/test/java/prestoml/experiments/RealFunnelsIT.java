package prestoml.experiments;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import prestoml.testing.Reference;

/**
 * The default model on published funnels, beside the best of the logistic regressions and LightGBM
 * on each.
 */
@Tag("data")
class RealFunnelsIT {
  private static final Map<String, Double> BEST_RIVAL =
      Map.of(
          "charity",
          18.52,
          "claims",
          3.66,
          "crash",
          25.29,
          "credit",
          29.67,
          "hillstrom",
          2.22,
          "olist",
          7.24);

  @Test
  void trainIsAheadOnAverageAndNeverFarBehind() throws IOException {
    double sum = 0;
    for (Map.Entry<String, Double> table : BEST_RIVAL.entrySet()) {
      double gain =
          FunnelStudy.gains(Reference.published("funnels/" + table.getKey() + ".csv.gz"), false)
              .get("learned");
      assertThat(gain).as(table.getKey()).isGreaterThan(table.getValue() - 1);
      sum += gain;
    }
    assertThat(sum / BEST_RIVAL.size()).isGreaterThan(14.5);
  }
}
