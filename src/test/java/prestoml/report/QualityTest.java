package prestoml.report;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;
import prestoml.model.Calibration;
import prestoml.model.HoldoutSummary;
import prestoml.model.Ranking;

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

  /**
   * 1,000 rows, of which so many were expected to reach the stage, to within a tenth, and 100 did.
   */
  private static Evaluation.Line line(String segment, String stage, double expected) {
    double ratio = expected / 100;
    return new Evaluation.Line(
        segment,
        stage,
        Evaluation.MODEL,
        1000,
        1000,
        100,
        expected / 1000,
        0.1,
        0.3,
        0.9,
        ratio,
        ratio / 1.1,
        ratio * 1.1,
        0.7,
        0.2,
        0,
        new double[Ranking.TOP_PERCENTS.size()],
        even(0.1, 0.1),
        Double.NaN,
        Double.NaN,
        null);
  }

  @Test
  void aFaultAtAnEarlierStageIsToldWithItsSegment() {
    List<Evaluation.Line> whole =
        List.of(line(Evaluation.ALL, "clicked", 120), line(Evaluation.ALL, "bought", 100));
    List<Evaluation.Line> lines =
        List.of(
            line("mail", "clicked", 100),
            line("mail", "bought", 100),
            line("social", "clicked", 140),
            line("social", "bought", 100));
    Evaluation scores =
        new Evaluation(
            1000,
            0,
            1000,
            0,
            0,
            null,
            null,
            whole,
            new Evaluation.Breakdown("channel", false, 0, lines),
            null);
    assertThat(
            String.join(
                " ",
                new Opening(
                        List.of("saw", "clicked", "bought"), null, Quality.of(scores), scores, null)
                    .paragraphs()))
        .contains(
            "For 'clicked' it expected 120 and 100 got there",
            "in 1 of 2 segments",
            "In 'social' it expected 140 to reach 'clicked', and 100 did.")
        .doesNotContain("mail");
  }
}
