package prestoml.comparison;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import prestoml.metrics.PairedDifference;
import prestoml.metrics.Scores;
import prestoml.model.Ranking;

class StandingsTest {
  /** Each rival saves so much of the log loss, which is log 2 at a rate of a half. */
  private static Standings.Entry entry(String name, double saved) {
    Ranking ranking = new Ranking(1, 1, 0, 0);
    ranking.add(0.5, 1, 1);
    return new Standings.Entry(
        name, false, new Scores.Means(2, 1, 1, (1 - saved) * Math.log(2), 0.5, 0.5), ranking);
  }

  private static Standings of(double events, double gapInErrors) {
    return new Standings(
        "buy",
        events,
        List.of(entry("ours", 0.1), entry("theirs", 0.125)),
        List.of(new Standings.Duel("ours", "theirs", new PairedDifference(gapInErrors, 1))),
        List.of());
  }

  @ParameterizedTest
  @CsvSource({
    "-2.1, ours is better",
    "-1.9, too close to call",
    "1.9, too close to call",
    "2.1, ours is worse"
  })
  void aVerdictNeedsTwoStandardErrors(double gap, String verdict) {
    assertThat(of(50, gap).text()).contains(verdict, "Lowest held-out log loss: theirs");
    assertThat(of(50, gap).brief().toString())
        .containsPattern("theirs +12.50% +1.00 +0.500 +" + verdict);
  }

  @Test
  void withoutEventsThereIsNoVerdictAndNoWinner() {
    assertThat(of(0, -3).text())
        .contains("no events to judge by")
        .doesNotContain("better", "Lowest");
  }
}
