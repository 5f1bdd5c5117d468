package prestoml.fit.path;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import prestoml.blocks.ColumnStats;
import prestoml.blocks.LocalBlocks;
import prestoml.fit.Metric;
import prestoml.loss.Coefficients;
import prestoml.solver.Passes;
import prestoml.solver.PenaltySettings;
import prestoml.testing.Data;

class AveragingTest {
  private static final int EVENTS = 1000;

  private static PathWalk.Point point(double likelihood, int column, double value) {
    return new PathWalk.Point(
        0,
        new Coefficients(
            3, new double[] {value, -value}, new int[] {column}, new double[][] {{value}, {value}}),
        null,
        true,
        List.of(Metric.REACH_LOG_LOSS),
        new double[] {500 - Math.log(likelihood), EVENTS});
  }

  @Test
  void pathsCountByPriorTimesBestLikelihoodAndPointsByTheRootOfTheirs() {
    Coefficients average =
        new Ensemble(PenaltySettings.standard(1), 2, Metric.LOG_LOSS)
            .average(
                List.of(
                    List.of(point(9, 2, 4), point(1, 2, 8)),
                    List.of(point(3, 0, 2)),
                    List.of(point(1e-9, 1, 7))),
                EVENTS);
    // The first path averages to (3 * 4 + 8) / 4 = 5, and weighs 1 * 9 against the second's 9 * 3.
    assertThat(average.columns()).containsExactly(0, 2);
    assertThat(average.values()[1]).containsExactly(new double[] {1.5, 1.25}, within(1e-9));
    assertThat(average.intercepts()).containsExactly(new double[] {2.75, -2.75}, within(1e-9));
  }

  @ParameterizedTest
  @ValueSource(doubles = {-30, -3, 0, 15})
  void interceptsWithoutFeaturesBecomeTheObservedLogOddsFromAnyStart(double start) {
    double[] x = {1};
    LocalBlocks blocks =
        Data.blocks(
            List.of(
                Data.dense(0, 999_000, x),
                Data.dense(1, 999, x),
                Data.dense(2, 1, new double[] {2})));
    blocks.prepare(ColumnStats.measure(blocks).columns(), Optional.empty());
    Coefficients model =
        new Coefficients(1, new double[] {start, start}, new int[0], new double[2][0]);
    assertThat(InterceptCalibration.calibrate(model, false, new Passes(blocks), 1e-6).intercepts())
        .containsExactly(new double[] {-Math.log(999), -Math.log(999_999)}, within(1e-6));
  }
}
