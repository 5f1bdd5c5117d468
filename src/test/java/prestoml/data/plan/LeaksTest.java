package prestoml.data.plan;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import java.util.function.ToIntBiFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.distribution.BinomialDistribution;
import org.apache.commons.math3.random.Well19937c;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import prestoml.blocks.BoundaryRange;
import prestoml.blocks.Stops;
import prestoml.parse.Cells;
import prestoml.util.Matrices;

class LeaksTest {
  private static final List<String> STAGES = List.of("lost", "won");

  /** How many rows of each value were lost, and won. */
  private static Optional<String> ofLevels(Map<String, double[]> rows) {
    Map<String, LevelCounts.Level> levels = new HashMap<>();
    double[] all = new double[2];
    rows.forEach(
        (name, own) -> {
          levels.computeIfAbsent(name, unused -> new LevelCounts.Level()).rows = own;
          Matrices.addTo(all, own);
        });
    return new Leaks(STAGES, all, false).ofLevels(levels).map(Leaks.Finding::evidence);
  }

  private static double[] rows(double lost, double won) {
    return new double[] {lost, won};
  }

  @Test
  void levelsThatNearlySeparateAreFound() {
    assertThat(ofLevels(Map.of(Cells.MISSING, rows(12, 196), "price", rows(588, 4))))
        .contains("it is filled in 2% of them, and in 98% of the others");
    assertThat(ofLevels(Map.of(Cells.MISSING, rows(7000, 199), "price", rows(3000, 1))))
        .contains("it is filled in 1% of them, and in 30% of the others");
    assertThat(ofLevels(Map.of("-", rows(900, 70), "express", rows(1, 30))))
        .contains("it is 'express' in 30% of them, and in under 1% of the others");
    assertThat(
            ofLevels(
                    Map.of(
                        "a", rows(300, 2), "b", rows(300, 3), "c", rows(8, 90), "d", rows(9, 90)))
                .orElseThrow())
        .contains("its levels alone explain");
  }

  @Test
  void aPlaceholderHidesNoLeak() {
    assertThat(
            ofLevels(
                Map.of(
                    "none",
                    rows(400, 100),
                    "a",
                    rows(200, 0),
                    "b",
                    rows(200, 0),
                    "c",
                    rows(200, 0))))
        .contains("it is other than 'none' in 0% of them, and in 60% of the others");
    assertThat(ofScore(5, value -> value > 5 ? 12 * Math.rint(value) : -1).orElseThrow().evidence())
        .contains("other than -1");
    assertThat(
            ofScore(5, value -> value > 5 ? 100 : 30 + Math.abs(value * 1e4) % 9)
                .orElseThrow()
                .evidence())
        .contains("it is 100");
    assertThat(ofReport(5, 100, (mean, orders, draw) -> orders > 0 ? 7.5 : 3.5).orElseThrow())
        .contains("its value tells");
  }

  @Test
  void strongLevelsAndChanceAreNot() {
    assertThat(ofLevels(Map.of(Cells.MISSING, rows(98_000, 450), "retargeted", rows(2000, 550))))
        .isEmpty();
    assertThat(ofLevels(Map.of("bot", rows(6000, 0), "person", rows(4000, 400)))).isEmpty();
    assertThat(ofLevels(Map.of("a", rows(8, 0), "b", rows(0, 4)))).isEmpty();
    Map<String, double[]> ids = new HashMap<>();
    IntStream.range(0, 3000).forEach(i -> ids.put("u" + i, i % 10 == 0 ? rows(0, 1) : rows(1, 0)));
    assertThat(ofLevels(ids)).isEmpty();
  }

  /** The won rows' values lie so many standard deviations higher. */
  private static Optional<Leaks.Finding> ofScore(double shift, DoubleUnaryOperator written) {
    Random random = new Random(1);
    double[] values =
        IntStream.range(0, 20_000)
            .mapToDouble(
                row -> written.applyAsDouble(random.nextGaussian() + (row < 18_000 ? 0 : shift)))
            .toArray();
    char[] codes = new char[values.length];
    IntStream.range(0, codes.length).forEach(row -> codes[row] = (char) row);
    double[] ones = IntStream.range(0, values.length).mapToDouble(row -> 1).toArray();
    Tallies.Amount amount = new Tallies.Amount(2, 512);
    amount.add(
        new Stops(
            new int[] {0, 18_000, 20_000},
            IntStream.range(0, values.length).toArray(),
            ones,
            new BoundaryRange(0, BoundaryRange.ALL_CLOSED)),
        codes,
        values);
    return new Leaks(STAGES, rows(18_000, 2000), false).ofAmount(amount);
  }

  @Test
  void anAmountIsALeakOnlyWhereOneThresholdNearlySeparates() {
    // The AUCs are 0.97 and 0.9998.
    assertThat(ofScore(2.66, value -> value)).isEmpty();
    assertThat(ofScore(5, value -> value).orElseThrow().evidence()).contains("or more in");
    assertThat(ofScore(5, value -> 1e6 - value)).isPresent();
    // A narrow cluster, which each stage's sketch takes for one value of its own.
    assertThat(ofScore(0, value -> value < 1 ? 1000 + value / 1e3 : Math.exp(9 * value))).isEmpty();
  }

  /** Makes a column of a row's expected orders, its orders, and a source of binomial draws. */
  private interface Maker {
    double make(double mean, int orders, ToIntBiFunction<Integer, Double> draw);
  }

  private static Optional<String> ofReport(long seed, int size, Maker maker) {
    Well19937c random = new Well19937c(seed);
    ToIntBiFunction<Integer, Double> draw =
        (trials, chance) -> new BinomialDistribution(random, trials, chance).sample();
    double[][] counts = new double[2][400];
    double[] values = new double[400];
    for (int row = 0; row < values.length; row++) {
      int views = (int) (size * Math.exp(random.nextGaussian()));
      double rate = 0.01 * Math.exp(0.7 * random.nextGaussian());
      counts[0][row] = views;
      counts[1][row] = draw.applyAsInt(views, rate);
      values[row] = maker.make(views * rate, (int) counts[1][row], draw);
    }
    return new CountLeaks(
            new CountLeaks.Sample(counts, new double[][] {values}),
            List.of("views", "orders"),
            List.of("x"))
        .evidence(0);
  }

  @Test
  void columnsThatKnowACountsLuckAreFound() {
    assertThat(
            ofReport(
                    1,
                    100,
                    (mean, orders, draw) ->
                        orders == 0 && draw.applyAsInt(1, 0.98) == 1 ? Double.NaN : mean + 0.5)
                .orElseThrow())
        .contains("filled just where");
    assertThat(ofReport(2, 200, (mean, orders, draw) -> draw.applyAsInt(orders, 0.4)).orElseThrow())
        .contains("hardly ever above");
    assertThat(
            ofReport(
                    3,
                    200,
                    (mean, orders, draw) -> orders + draw.applyAsInt(100, Math.min(1, mean / 100)))
                .orElseThrow())
        .contains("hardly ever below");
    assertThat(
            ofReport(
                    4,
                    3000,
                    (mean, orders, draw) -> orders * (1.3 + 0.01 * draw.applyAsInt(8, 0.5)))
                .orElseThrow())
        .contains("more closely");
  }

  @ParameterizedTest
  @ValueSource(ints = {30, 300, 3000})
  void columnsThatKnowOnlyTheRateAreNot(int size) {
    for (long seed = 0; seed < 5; seed++) {
      assertThat(ofReport(seed, size, (mean, orders, draw) -> mean)).isEmpty();
      for (double share : new double[] {0.1, 0.3, 1, 4}) {
        assertThat(
                ofReport(
                    seed,
                    size,
                    (mean, orders, draw) -> draw.applyAsInt(100_000, share * mean / 1e5)))
            .as("%s at %s", seed, share)
            .isEmpty();
      }
    }
  }
}
