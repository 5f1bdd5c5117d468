package prestoml.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class ArrivalsTest {
  @Test
  void withoutDaysTheRareLevelsAreAllThatIsExpected() {
    assertThat(new Arrivals(0.3, new double[0][]).after(100))
        .isEqualTo(new Arrivals.Usual(0.3, 0.3));
  }

  @Test
  void thePaceIsStraightBetweenLagsAndOnlyItsExcessGrowsPastThem() {
    Arrivals arrivals =
        new Arrivals(0.1, new double[0][]).plus(1, 1, 0.1).plus(1, 1, 0.3).plus(2, 5, 0.3);
    assertThat(arrivals.after(2).most()).isCloseTo(0.2 + 3 * 0.1, within(1e-12));
    assertThat(
            LongStream.of(-5, 2, 3, 4, 8, 400)
                .mapToDouble(days -> arrivals.after(days).mean())
                .toArray())
        .containsExactly(new double[] {0.15, 0.2, 0.25, 0.3, 0.5, 1}, within(1e-12));
  }

  @Test
  void oneOddDayDoesNotMakeEveryShareUsual() {
    assertThat(Arrivals.NONE.plus(0, 2, 0).plus(0, 1, 0.7).after(1).most())
        .isCloseTo(0.85, within(1e-12));
  }

  @Test
  void twoBaselinesAddUpAsTheirRowsDo() {
    Bins bins = new Bins(new double[] {0}, null);
    Baseline both =
        new Baseline(bins, 200, 200, 0.5, new double[] {1, 0}, 0, Arrivals.NONE)
            .plus(new Baseline(bins, 100, 100, 0, new double[] {0, 1}, 0, Arrivals.NONE), 0.5);
    assertThat(both.missing()).isEqualTo(0.25);
    assertThat(both.shares()).containsExactly(new double[] {1 / 3.0, 2 / 3.0}, within(1e-12));
    // Kish: 200 rows of weight a half, and 100 of weight 1.
    assertThat(both.rows()).isCloseTo(200.0 * 200 / (200 * 0.25 + 100), within(1e-9));
  }
}
