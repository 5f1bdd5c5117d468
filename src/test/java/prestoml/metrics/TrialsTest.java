package prestoml.metrics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.Serializable;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import prestoml.model.Ranking;
import prestoml.testing.Sparks;

class TrialsTest {
  private static final Trials.Cell MODEL = new Trials.Cell(Trials.WHOLE, 0, 0);

  /** A row of a funnel of two stages, with one rival. */
  private record Visit(
      int segment, long cluster, double weight, boolean reached, double chance, double rival)
      implements Serializable {
    Trials.Scored scored() {
      return new Trials.Scored(
          segment,
          Trials.NO_SLICE,
          cluster,
          weight,
          reached ? new double[] {0, weight} : new double[] {weight, 0},
          1,
          new double[] {Math.log(chance / (1 - chance))},
          new double[] {rival});
    }
  }

  private static Trials trials(Stream<Visit> visits) {
    return new Trials(
        Sparks.session(), Sparks.context().parallelize(visits.toList(), 3).map(Visit::scored));
  }

  @Test
  void theIntervalIsClopperAndPearsons() {
    Map<Trials.Cell, StageTotals> totals =
        trials(
                IntStream.range(0, 150)
                    .mapToObj(i -> new Visit(i < 100 ? 1 : 2, i, 3, i < 5, 0.1, 0.5)))
            .totals(false);
    // scipy.stats.binomtest(5, 100).proportion_ci(), whatever the rows' common weight.
    assertThat(totals.get(new Trials.Cell(1, 0, 0)).interval())
        .containsExactly(
            new double[] {0.1 / 0.11283491110546275, 0.1 / 0.016431879182052155}, within(1e-7));
    double[] none = totals.get(new Trials.Cell(2, 0, 0)).interval();
    assertThat(none[0]).isCloseTo(0.1 / (1 - Math.pow(0.025, 1.0 / 50)), within(1e-7));
    assertThat(none[1]).isInfinite();
  }

  @Test
  void copiesWithinAClusterTellNoMoreThanOneRow() {
    IntFunction<Trials> copied =
        copies ->
            trials(
                IntStream.range(0, 200 * copies)
                    .map(i -> i % 200)
                    .mapToObj(i -> new Visit(Trials.NO_SLICE, i, 1, i < 20, 0.1, 0.2)));
    Map<Trials.Cell, StageTotals> once = copied.apply(1).totals(false);
    Map<Trials.Cell, StageTotals> clustered = copied.apply(9).totals(true);
    assertThat(clustered.get(MODEL).interval())
        .containsExactly(once.get(MODEL).interval(), within(0.01));
    double event = Math.log(0.2 / 0.1);
    double other = Math.log(0.8 / 0.9);
    RatioSums gap = clustered.get(new Trials.Cell(Trials.WHOLE, 0, 1)).difference();
    assertThat(gap.ratio()).isCloseTo(0.1 * event + 0.9 * other, within(1e-12));
    assertThat(gap.standardError())
        .isCloseTo((event - other) * Math.sqrt(0.1 * 0.9 / 199), within(1e-12));
  }

  @Test
  void eachSegmentIsRankedAloneAndTiesShareTheirEvents() {
    // In segment 1 the highest fifth of 100 rows has the events. In segment 2 all are tied.
    Map<Trials.Cell, Ranking> rankings =
        trials(
                IntStream.range(0, 200)
                    .mapToObj(
                        i ->
                            new Visit(
                                1 + i / 100,
                                i,
                                1,
                                i % 100 >= 80,
                                i < 100 ? (i + 1) / 200.0 : 0.25,
                                0.5)))
            .rankings();
    assertThat(rankings.get(new Trials.Cell(1, 0, 0)).lift())
        .containsExactly(new double[] {0.05, 0.25, 0.5, 1, 1}, within(1e-12));
    assertThat(rankings.get(new Trials.Cell(1, 0, 0)).areaUnderRoc()).isEqualTo(1);
    assertThat(rankings.get(new Trials.Cell(2, 0, 0)).lift())
        .containsExactly(new double[] {0.01, 0.05, 0.1, 0.2, 0.5}, within(1e-12));
    assertThat(rankings.get(MODEL).positives()).isEqualTo(40);
  }
}
