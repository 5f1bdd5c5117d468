package prestoml.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MetricTest {
  /**
   * The row reaches its stages with 0.2 and 0.5, which cross. The formula gives the stages 0.8,
   * -0.3 and 0.5, and the repair 0.5, 0.3 and 0.2. The expected values are worked out from those.
   */
  @ParameterizedTest
  @CsvSource({
    "LOG_LOSS, 1, 1.2039728", // -log 0.3
    "BRIER, 0, 0.38", // 0.25 + 0.09 + 0.04
    "RAW_BRIER, 0, 0.38", // 0.04 + 0.09 + 0.25
    "BRIER, 1, 0.78", // 0.25 + 0.49 + 0.04
    "RAW_BRIER, 1, 2.58", // 0.64 + 1.69 + 0.25
    "RARE_LOG_LOSS, 1, 0.2231436", // -log 0.8
    "REACH_LOG_LOSS, 0, 0.9162907", // -log 0.8 - log 0.5
    "REACH_LOG_LOSS, 2, 2.3025851" // -log 0.2 - log 0.5
  })
  void aCrossedRowIsScoredBeforeOrAfterItsRepair(Metric metric, int stage, double expected) {
    double[] raw = {Math.log(0.25), 0};
    double[] repaired = {0, Math.log(0.25)};
    assertThat(metric.loss(raw, repaired, stage)).isCloseTo(expected, within(1e-7));
  }
}
