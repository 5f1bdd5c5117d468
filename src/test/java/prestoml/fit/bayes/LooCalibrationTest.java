package prestoml.fit.bayes;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.ToDoubleBiFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import prestoml.blocks.Observation;
import prestoml.testing.Naive;

/** Several columns of rare levels, in a log that kept a tenth of its stage 0 at weight 10. */
class LooCalibrationTest {
  private static final int COLUMNS = 8;
  private static final int LEVELS = 100;
  private static final double WEIGHT = 10;
  private static final double[] EFFECTS = BayesFits.gaussians(1, COLUMNS * LEVELS, 0.5);

  private static List<Observation> sampled(long seed, int count, int levels) {
    Random random = new Random(seed);
    double[] ones = DoubleStream.generate(() -> 1).limit(COLUMNS).toArray();
    List<Observation> rows = new ArrayList<>();
    while (rows.size() < count) {
      int[] own =
          IntStream.range(0, COLUMNS).map(c -> c * LEVELS + random.nextInt(levels)).toArray();
      if (random.nextDouble() < Naive.sigmoid(-3.5 + sum(EFFECTS, own))) {
        rows.add(new Observation(1, 1, -1, EFFECTS.length, own, ones));
      } else if (random.nextDouble() < 1 / WEIGHT) {
        rows.add(new Observation(0, WEIGHT, -1, EFFECTS.length, own, ones));
      }
    }
    return rows;
  }

  private static double sum(double[] effects, int[] levels) {
    double sum = 0;
    for (int level : levels) {
      sum += effects[level];
    }
    return sum;
  }

  /**
   * One row's chance after a refit without it, under the same prior, by gradient descent from the
   * mode. The sample's odds are the log's times the weight.
   */
  private static double leftOut(BayesFits fit, int left) {
    double intercept = fit.mode()[0];
    double[] effects = fit.posterior().mode()[0].clone();
    double variance = fit.priorVariance(0);
    for (int step = 0; step < 40; step++) {
      double[] slopes = Arrays.stream(effects).map(effect -> effect / variance).toArray();
      double total = 0;
      for (int i = 0; i < fit.rows().size(); i++) {
        Observation row = fit.rows().get(i);
        double residual =
            i == left
                ? 0
                : Naive.sigmoid(intercept + Math.log(WEIGHT) + sum(effects, row.indices()))
                    - row.stage();
        total += residual;
        for (int level : row.indices()) {
          slopes[level] += residual;
        }
      }
      intercept -= 2 * total / fit.rows().size();
      Arrays.setAll(effects, j -> effects[j] - slopes[j] / (1 / variance + 10));
    }
    return Naive.sigmoid(intercept + sum(effects, fit.rows().get(left).indices()));
  }

  private static double predictedOverObserved(
      List<Observation> rows, ToDoubleFunction<Observation> chance) {
    return rows.stream().mapToDouble(row -> row.weight() * chance.applyAsDouble(row)).sum()
        / rows.stream().mapToInt(Observation::stage).sum();
  }

  @Test
  void onePassEstimatesWhatARefitWithoutEachRowWouldPredict() {
    BayesFits fit = BayesFits.of(sampled(2, 800, LEVELS));
    double refitted =
        predictedOverObserved(fit.rows(), row -> leftOut(fit, fit.rows().indexOf(row)));
    double inSample =
        predictedOverObserved(
            fit.rows(),
            row -> Naive.sigmoid(fit.mode()[0] + sum(fit.posterior().mode()[0], row.indices())));

    assertThat(refitted - inSample).isGreaterThan(0.08);
    assertThat(1 / fit.result().excess()[0]).isCloseTo(refitted, within(0.01));
  }

  @Test
  @Tag("slow")
  void newRowsGetTheirTrueRateThoughTheModeMissesIt() {
    List<Observation> fresh = sampled(2, 20_000, LEVELS);
    ToDoubleBiFunction<Double, double[]> rate =
        (intercept, effects) ->
            predictedOverObserved(
                fresh, row -> Naive.sigmoid(intercept + sum(effects, row.indices())));
    int draws = 40;
    double ofMode = 0;
    double calibrated = 0;
    for (int draw = 0; draw < draws; draw++) {
      BayesFits fit = BayesFits.of(sampled(10 + draw, 5000, LEVELS));
      double[] effects = fit.posterior().mode()[0];
      ofMode += rate.applyAsDouble(fit.mode()[0], effects) / draws;
      calibrated += rate.applyAsDouble(fit.result().fit().model().intercepts()[0], effects) / draws;
    }

    double truth = rate.applyAsDouble(-3.5, EFFECTS);

    assertThat(ofMode / truth).isLessThan(0.97);
    assertThat(calibrated / truth).isCloseTo(1, within(0.02));
  }

  @Test
  void withCommonLevelsTheInterceptIsTheModes() {
    BayesFits fit = BayesFits.of(sampled(3, 20_000, 2));

    assertThat(fit.result().model().intercepts()).isEqualTo(fit.result().mode().intercepts());
  }
}
