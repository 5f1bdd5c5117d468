package prestoml.report;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;
import prestoml.model.Calibration;
import prestoml.model.HoldoutSummary;

class QualityTest {
  private static Calibration even(double predicted, double observed) {
    return new Calibration(
        DoubleStream.generate(() -> predicted).limit(10).toArray(),
        DoubleStream.generate(() -> observed).limit(10).toArray());
  }

  @Test
  void aStageWithOpenJourneysIsToldWithItsOwnRows() {
    // Of 5,000 rows, 1,000 are still open at the last stage.
    HoldoutSummary check =
        new HoldoutSummary(
            "Some rows.",
            5000,
            new double[] {1000, 200},
            new double[] {0.1, 0.1},
            List.of(even(0.2, 0.2), even(0.06, 0.05)));
    List<String> stages = List.of("saw", "clicked", "bought");
    assertThat(new Opening(stages, null, Quality.of(check, stages), null, null).paragraphs())
        .anyMatch(
            own ->
                own.startsWith(
                    "Of 4,000, it expected 240 (6.00%) to reach 'bought', and 200 (5.00%) did."));
  }
}
