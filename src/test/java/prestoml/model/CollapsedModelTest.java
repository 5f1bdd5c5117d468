package prestoml.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import prestoml.feature.CategoryTerm;
import prestoml.feature.Curve;
import prestoml.feature.CurveTerm;
import prestoml.feature.FeatureMap;
import prestoml.feature.HashedTerm;
import prestoml.feature.Term;
import prestoml.parse.LevelSource;
import prestoml.parse.NumberSource;
import prestoml.util.ModelLimits;

class CollapsedModelTest {
  /** Near 1e15 a double has only eighths, so a curve's bends cannot be written down. */
  @ParameterizedTest
  @ValueSource(doubles = {0, 1e15})
  void itScoresAsTheFeaturesDoWithVariancesAndAnOffset(double origin) {
    Curve curve =
        new Curve(
            new double[] {origin, origin + 7, origin + 30},
            new double[] {0.1, 0.45, 0.9},
            new double[] {-1, 0, 1},
            new Curve.Line(origin, origin + 30, -1, 1));
    FeatureMap map =
        new FeatureMap(
            List.of(
                new CurveTerm(NumberSource.of("x", false), origin + 7, true, curve),
                new CategoryTerm(LevelSource.plain("id"), List.of("a", "b"), false),
                new CategoryTerm(
                    LevelSource.plain("zip"), List.of("01850", "20000"), true, "30000")),
            Optional.empty());
    Random random = new Random(1);
    double[][] coefficients =
        Stream.generate(() -> random.doubles(map.size(), -1, 1).toArray())
            .limit(3)
            .toArray(double[][]::new);
    Boundaries variances =
        new Boundaries(
            map.size(),
            new double[] {1, 2, 3},
            new int[] {map.start(1) + 1, map.start(2), map.size() - 1},
            new double[][] {{-0.5, -0.2, -0.1}, {-1, -0.3, -0.4}, {-2, -0.6, -0.7}});
    Predictor predictor =
        new Predictor(
            Boundaries.of(new double[] {-1, -2, -3}, coefficients), Link.LOGIT, variances);
    CollapsedModel collapsed =
        new CollapsedModel(
            new ScoringModel(List.of("0", "1", "2", "3"), map, predictor, null, Map.of()));

    for (int row = 0; row < 300; row++) {
      Object[] values = {
        row % 20 == 0 ? Double.NaN : origin + row / 8.0 - 2,
        List.of("a", "b", "new").get(row % 3),
        List.of("01850", "1850", "20000", "30000", "40000").get(row % 7 % 5)
      };
      assertThat(collapsed.logOdds(values, 0.3))
          .containsExactly(predictor.logOdds(map.encode(values, 0.3)), within(1e-12));
    }
  }

  @Test
  void everyKindOfCurveScoresAsItsFeaturesDoAtCountsAndBeyond() {
    Curve.Line line = new Curve.Line(-130, 200, -1, 1);
    Curve constant =
        new Curve(
            new double[] {3}, new double[] {0.5}, new double[] {0}, new Curve.Line(3, 3, 0, 0));
    Curve flag =
        new Curve(new double[] {-130, 200}, new double[] {0.2, 0.7}, new double[] {-1, 1}, line);
    Curve bent =
        new Curve(
            new double[] {-130, 1, 127, 200},
            new double[] {0.1, 0.3, 0.8, 0.9},
            new double[] {-1, 0, 0.2, 1},
            line);
    NumberSource x = NumberSource.of("x", false);
    List<Curve.Line> ramp = List.of(new Curve.Line(200, 300, 0, 1));
    FeatureMap map =
        new FeatureMap(
            List.of(
                new CurveTerm(x, 3, true, constant),
                new CurveTerm(x, 3, false, constant, ramp, 0),
                new CurveTerm(x, 3, true, flag),
                new CurveTerm(x, 3, false, bent, ramp, 1),
                new CurveTerm(x, 3, true, bent)),
            Optional.empty());
    Predictor predictor =
        new Predictor(
            Boundaries.of(
                new double[] {-1},
                new double[][] {new Random(2).doubles(map.size(), -1, 1).toArray()}));
    CollapsedModel collapsed =
        new CollapsedModel(new ScoringModel(List.of("0", "1"), map, predictor, null, Map.of()));
    DoubleStream.concat(
            IntStream.range(-700, 700).mapToDouble(half -> half / 2.0),
            DoubleStream.of(-0.0, 0x1p32, 1e300, -1e300, Double.NaN))
        .mapToObj(value -> new Object[] {value})
        .forEach(
            values ->
                assertThat(collapsed.logOdds(values, 0))
                    .containsExactly(predictor.logOdds(map.encode(values, 0)), within(1e-12)));
  }

  @Test
  void aModelTooLargeForLevelTablesScoresAlike() {
    FeatureMap map =
        new FeatureMap(
            List.of(
                new CategoryTerm(LevelSource.plain("id"), List.of("a", "b"), false),
                new HashedTerm(List.of(LevelSource.plain("id")), ModelLimits.MAX_FEATURES - 2)),
            Optional.empty());
    Predictor predictor =
        new Predictor(
            new Boundaries(
                map.size(),
                new double[] {-1, -2, -3},
                new int[] {1},
                new double[][] {{2}, {1}, {0.5}}));
    CollapsedModel collapsed =
        new CollapsedModel(
            new ScoringModel(List.of("0", "1", "2", "3"), map, predictor, null, Map.of()));
    assertThat(collapsed.logOdds(new Object[] {"b"}, 0)).containsExactly(1, -1, -2.5);
  }

  @Test
  void aModelOfTheMostFeaturesHasRoomForItsCurvesBends() {
    double[] ranks = IntStream.range(0, 100).mapToDouble(i -> (i + 0.5) / 100).toArray();
    Term curve =
        new CurveTerm(
            NumberSource.of("x", false),
            0.5,
            false,
            new Curve(ranks, ranks, ranks, new Curve.Line(0, 1, 0, 1)));
    Term hashed =
        new HashedTerm(List.of(LevelSource.plain("id")), ModelLimits.MAX_FEATURES - curve.size());
    FeatureMap map = new FeatureMap(List.of(curve, hashed), Optional.empty());
    Predictor predictor =
        new Predictor(
            new Boundaries(map.size(), new double[] {-1}, new int[] {0}, new double[][] {{2}}));

    CollapsedModel collapsed =
        new CollapsedModel(new ScoringModel(List.of("0", "1"), map, predictor, null, Map.of()));

    assertThat(collapsed.logOdds(new Object[] {0.3, "a"}, 0))
        .containsExactly(new double[] {-0.4}, within(1e-12));
  }
}
