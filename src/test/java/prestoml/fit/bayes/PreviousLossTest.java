package prestoml.fit.bayes;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.apache.commons.math3.util.MathArrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import prestoml.blocks.Observation;
import prestoml.model.Boundaries;
import prestoml.testing.Data;
import prestoml.testing.Naive;
import prestoml.testing.NaiveReach;

/** A refresh against a fit that reads the earlier rows again. */
class PreviousLossTest {
  private static final double[][] TRUTH = {{-1, 0.5, -0.3}, {-2.5, 0.6, -0.4}};

  private static List<Observation> both(List<Observation> earlier, List<Observation> later) {
    return Stream.concat(earlier.stream(), later.stream()).toList();
  }

  private static double distance(BayesFits one, BayesFits other) {
    return MathArrays.distance(one.mode(), other.mode());
  }

  @Test
  void aRefreshOfAmountsArrivesWhereARefitDoes() {
    List<Observation> earlier = BayesFits.amounts(1, 3000, TRUTH);
    List<Observation> later = BayesFits.amounts(2, 1000, TRUTH);
    BayesFits refit = BayesFits.of(both(earlier, later));

    BayesFits refreshed = BayesFits.of(earlier).refreshed(later, 1);

    assertThat(distance(refreshed, refit))
        .isLessThan(0.05 * distance(BayesFits.of(earlier), refit));
    assertThat(refreshed.posterior().curvatures(0, 1).getEntry(0, 1))
        .isCloseTo(refit.posterior().curvatures(0, 1).getEntry(0, 1), withinPercentage(3));
    assertThat(refreshed.posterior().laplace().events()).isEqualTo(4000);
  }

  @Test
  void aRefreshOfLevelsArrivesNearARefit() {
    double[] effects = BayesFits.gaussians(1, 100, 0.5);
    List<Observation> earlier = BayesFits.levels(2, 100, -1, effects);
    List<Observation> later = BayesFits.levels(3, 100, -1, effects);
    BayesFits refit = BayesFits.of(both(earlier, later));

    BayesFits refreshed = BayesFits.of(earlier).refreshed(later, 1);

    assertThat(distance(refreshed, refit)).isLessThan(0.1 * distance(BayesFits.of(later), refit));
    assertThat(refreshed.priorVariance(0)).isCloseTo(refit.priorVariance(0), withinPercentage(5));
  }

  @Test
  void forgettingWeighsTheEarlierRowsDown() {
    List<Observation> earlier = BayesFits.amounts(1, 8000, new double[] {-1, 0.5, -0.3});
    List<Observation> later = BayesFits.amounts(2, 4000, new double[] {-1, 0.7, -0.1});
    List<Observation> faded =
        both(earlier.stream().map(row -> Data.weighted(row, 0.25)).toList(), later);
    // With so many rows the prior hardly counts.
    double[] weighted = NaiveReach.minimise(theta -> NaiveReach.loss(faded, theta), new double[3]);
    BayesFits first = BayesFits.of(earlier);

    assertThat(first.refreshed(later, 0.25).mode()).containsExactly(weighted, within(0.01));
    assertThat(first.refreshed(later, 1).mode()[1]).isLessThan(weighted[1] - 0.04);
  }

  @ParameterizedTest
  @CsvSource({"-3.2, -1.8", "-1.8, -3.2", "3.2, 1.8", "-5, -2"})
  void twoDaysOfDifferentRatesCountAlike(double first, double second) {
    double[] effects = BayesFits.gaussians(1, 30, 0.3);
    List<Observation> earlier = BayesFits.levels(2, 200, first, effects);
    List<Observation> later = BayesFits.levels(3, 200, second, effects);
    double observed =
        both(earlier, later).stream().mapToInt(Observation::stage).average().orElseThrow();

    Boundaries model = BayesFits.of(earlier).refreshed(later, 1).result().fit().model();

    double predicted =
        Arrays.stream(model.dense()[0])
            .map(effect -> Naive.sigmoid(model.intercepts()[0] + effect))
            .average()
            .orElseThrow();
    assertThat(predicted).isCloseTo(observed, within(0.03 * Math.min(observed, 1 - observed)));
  }
}
