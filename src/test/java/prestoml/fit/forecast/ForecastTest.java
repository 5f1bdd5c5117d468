package prestoml.fit.forecast;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import prestoml.model.DayCount;
import prestoml.testing.Naive;

/** Sixty days of one boundary, and the thirty after them. */
class ForecastTest {
  private static final int SEEN = 60;
  private static final double OFFSET = -3;

  private static Forecast forecast(IntToDoubleFunction effect) {
    Random random = new Random(1);
    DayCount[] counts = new DayCount[SEEN + 30];
    Arrays.fill(counts, DayCount.NONE);
    for (int day = 0; day < SEEN; day++) {
      double chance = Naive.sigmoid(OFFSET + effect.applyAsDouble(day));
      counts[day] =
          new DayCount(
              20_000,
              (double) random.doubles(20_000).filter(draw -> draw < chance).count(),
              OFFSET,
              1);
    }
    return Forecast.of(
        LongStream.range(0, counts.length).toArray(), new DayCount[][] {counts}, false);
  }

  @Test
  void aStepIsFollowed() {
    assertThat(forecast(day -> day < 50 ? 0 : 0.8).effects()[0][SEEN + 7])
        .isCloseTo(0.8, within(0.1));
  }

  @Test
  void aClimbCarriesOnForAShortWayAndGrowsLessSure() {
    Forecast forecast = forecast(day -> 0.02 * day);

    assertThat(forecast.effects()[0][SEEN + 3]).isCloseTo(0.02 * (SEEN + 3), within(0.05));
    assertThat(forecast.effects()[0][SEEN + 29]).isLessThan(0.02 * (SEEN + 15));
    assertThat(Arrays.copyOfRange(forecast.variances()[0], SEEN, SEEN + 30))
        .isSorted()
        .doesNotHaveDuplicates();
  }

  @Test
  void anOddLastDayIsNoNewLevelButShocksRaiseTheMean() {
    double[] shocks = new Random(2).doubles(SEEN, -1.2, 1.2).toArray();
    shocks[SEEN - 1] = 1.2;
    double mean =
        Arrays.stream(shocks).map(shock -> Naive.sigmoid(OFFSET + shock)).average().orElseThrow();

    assertThat(Naive.sigmoid(OFFSET + forecast(day -> shocks[day]).effects()[0][SEEN + 7]))
        .isCloseTo(mean, withinPercentage(12));
  }
}
