package prestoml.data.plan;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import prestoml.feature.Curve;
import prestoml.feature.CurveTerm;
import prestoml.feature.FeatureMap;
import prestoml.feature.Term;
import prestoml.parse.NumberSource;
import prestoml.util.Features;

class ValueSketchTest {
  private static ValueSketch of(List<Double> values, int capacity) {
    ValueSketch sketch = new ValueSketch(capacity);
    values.forEach(value -> sketch.add(value, 1));
    return sketch;
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4})
  void anyOrderAndSplitGivesOneSketchWhoseRanksAreClose(int seed) {
    Random random = new Random(seed);
    // Heavy tails, both signs, a spike at zero, and for two seeds an offset like a timestamp's.
    List<Double> values =
        new ArrayList<>(
            Stream.generate(
                    () ->
                        random.nextInt(3) == 0
                            ? 0
                            : 1.7e9 * (seed % 2) + Math.sinh(3 * random.nextGaussian()))
                .limit(20_000)
                .toList());
    ValueSketch.Masses whole = of(values, 2048).masses();
    Collections.shuffle(values, random);
    ValueSketch merged = of(values.subList(0, 100), 2048);
    merged.merge(of(values.subList(100, 15_000), 2048));
    merged.merge(of(values.subList(15_000, 20_000), 2048));
    assertThat(merged.masses()).usingRecursiveComparison().isEqualTo(whole);
    assertThat(whole.values()).hasSizeBetween(1024, 2048).isSorted();

    Curve curve = new Curves(whole).curve();
    assertThat(curve.knots().length).isLessThan(270);
    for (int i = 0; i < curve.knots().length; i++) {
      double knot = curve.knots()[i];
      double rank =
          values.stream()
              .mapToDouble(value -> value < knot ? 1 : value == knot ? 0.5 : 0)
              .average()
              .orElseThrow();
      assertThat(curve.ranks()[i]).isCloseTo(rank, within(0.01));
    }
  }

  @Test
  void aCurvesFeaturesAreItsLinesAndHatsAndFlatBeyondItsEnds() {
    Curve curve = new Curves(of(List.of(1.0, 2.0, 3.0, 10.0), 512).masses()).curve();
    // 2.5 has rank one half: the top of the widest hat, and the foot of all others.
    Features middle = at(curve, 2.5);
    assertThat(middle.values()[0]).isCloseTo((2.5 - 4) / Math.sqrt(2 * 12.5), within(1e-12));
    assertThat(Arrays.stream(middle.values()).skip(1).filter(value -> Math.abs(value) > 1e-12))
        .containsExactly(1.0);
    // 1 has rank 1/8.
    assertThat(Arrays.copyOfRange(at(curve, 1).values(), 2, 5))
        .containsExactly(new double[] {0.25, 0.5 * Math.sqrt(0.5), 0.5}, within(1e-12));
    assertThat(at(curve, 1e300)).usingRecursiveComparison().isEqualTo(at(curve, 10));
    assertThat(at(curve, -5)).usingRecursiveComparison().isEqualTo(at(curve, 1));
  }

  @Test
  void valuesThatDifferOnlyByRoundingAreOneButWholeNumbersNever() {
    List<Double> values =
        List.of(
            -2.0, -1e-17, 0.0, 1e-17, 0.3, 0.1 + 0.2, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 1e15, 1e15 + 1);
    assertThat(of(values, 512).masses().weights()).containsExactly(1, 3, 2, 1, 1, 1, 1, 1, 1, 1, 1);
    assertThat(of(List.of(1e-30, 1e-20, 0.5, 1.0), 512).masses().values()).hasSize(4);
  }

  private static Features at(Curve curve, double value) {
    Term term = new CurveTerm(NumberSource.of("x", false), 0, false, curve);
    return new FeatureMap(List.of(term), Optional.empty()).encode(column -> value);
  }
}
