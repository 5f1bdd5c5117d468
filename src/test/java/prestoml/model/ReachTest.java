package prestoml.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;
import prestoml.testing.Naive;

class ReachTest {
  @Test
  void tailsAreRightInRelativeTerms() {
    // To double precision, sigmoid(-x) is exp(-x) for x of 39 or more.
    double[] low = Reach.stageProbabilities(new double[] {-39, -40});
    assertThat(low[1]).isCloseTo(Math.exp(-39) - Math.exp(-40), withinPercentage(1e-11));
    assertThat(low[2]).isCloseTo(Math.exp(-40), withinPercentage(1e-11));
    double[] high = Reach.stageProbabilities(new double[] {40, 39});
    assertThat(high[0]).isCloseTo(Math.exp(-40), withinPercentage(1e-11));
    assertThat(high[1]).isCloseTo(Math.exp(-39) - Math.exp(-40), withinPercentage(1e-11));
    assertThat(Reach.stageProbabilities(new double[] {1e-12, 0})[1])
        .isCloseTo(0.25e-12, withinPercentage(1e-9));
  }

  @Test
  void logOddsOf800GiveNoNaN() {
    double[] logOdds = {800, -800};
    assertThat(Reach.stageProbabilities(logOdds)).containsExactly(0, 1, 0);
    assertThat(Reach.logProbability(logOdds, 0)).isEqualTo(-800);
    assertThat(Reach.logProbability(logOdds, 2)).isEqualTo(-800);
    assertThat(Reach.stageLogOdds(logOdds))
        .containsExactly(new double[] {-800, 800 - Math.log(2), -800}, within(1e-12));
  }

  @Test
  void randomRowsGiveTheSortedFormula() {
    Random random = new Random(1);
    for (int trial = 0; trial < 500; trial++) {
      double[] logOdds = random.doubles(1 + trial % 6, -6, 6).toArray();
      double[] reach =
          DoubleStream.concat(DoubleStream.of(0, 1), Arrays.stream(logOdds).map(Naive::sigmoid))
              .map(p -> -p)
              .sorted()
              .map(p -> -p)
              .toArray();
      double[] before = logOdds.clone();
      assertThat(Reach.repair(logOdds)).isEqualTo(!Arrays.equals(before, logOdds));
      for (int stage = 0; stage <= logOdds.length; stage++) {
        double expected = reach[stage] - reach[stage + 1];
        assertThat(Reach.stageProbabilities(logOdds)[stage])
            .isPositive()
            .isCloseTo(expected, within(1e-14));
        assertThat(Reach.logProbability(logOdds, stage))
            .isCloseTo(Math.log(expected), within(1e-8));
        assertThat(Reach.stageLogOdds(logOdds)[stage])
            .isCloseTo(Math.log(expected / (1 - expected)), within(1e-8));
      }
    }
  }
}
