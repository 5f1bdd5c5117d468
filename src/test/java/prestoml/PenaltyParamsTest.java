package prestoml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import prestoml.blocks.Observation;
import prestoml.solver.PenaltySettings;
import prestoml.solver.PenaltyShape;
import prestoml.testing.Data;
import prestoml.testing.Naive;

/** The Params that go beyond the paper, each against an independent solve. */
class PenaltyParamsTest {
  private static final List<Observation> ROWS =
      Data.random(8, 400, 3, 4).stream()
          .map(row -> Data.weighted(row, row.stage() == 3 ? 4 : 1))
          .toList();
  private static final double REG_PARAM = 0.01;

  private static PrestoModel check(
      PrestoClassifier classifier,
      int anchor,
      double coefficientShare,
      double[] factors,
      int... proportional) {
    PrestoModel model =
        classifier
            .setWeightCol("weight")
            .setRegParam(REG_PARAM)
            .setTol(1e-7)
            .fit(Data.frame(ROWS, 2));
    double[] expected =
        Naive.solve(
            ROWS,
            3,
            Naive.terms(
                ROWS,
                3,
                new PenaltySettings(
                    1,
                    true,
                    anchor,
                    3,
                    coefficientShare,
                    factors,
                    proportional,
                    PenaltyShape.ADJACENT,
                    new int[0]),
                REG_PARAM));
    assertThat(Naive.flat(model.interceptVector().toArray(), Data.coefficients(model)))
        .containsExactly(expected, within(2e-5));
    return model;
  }

  @Test
  void theBalancedAnchorSplitsTheWeightMostEvenly() {
    double total = ROWS.stream().mapToDouble(Observation::weight).sum();
    int anchor =
        Stream.of(1, 2, 3)
            .min(
                Comparator.comparingDouble(
                    k ->
                        Math.abs(
                            ROWS.stream()
                                        .filter(row -> row.stage() >= k)
                                        .mapToDouble(Observation::weight)
                                        .sum()
                                    / total
                                - 0.5)))
            .orElseThrow();
    assertThat(
            check(new PrestoClassifier().setBalancedAnchor(true), anchor - 1, 0, new double[0])
                .summary()
                .anchorBoundary())
        .isEqualTo(anchor)
        .isGreaterThan(1);
  }

  @Test
  void aCoefficientPenaltyLetsAFeatureDropOutOfLaterBoundaries() {
    check(new PrestoClassifier().setCoefficientPenalty(3), 0, 3, new double[0]);
    // The feature raises the first boundary's rate from 0.3 to 0.5, and the second's barely.
    double[] counts = {700, 200, 100, 500, 395, 105};
    Dataset<Row> data =
        Data.frame(
            IntStream.range(0, 6)
                .mapToObj(i -> Data.dense(i % 3, counts[i], new double[] {i < 3 ? 0 : 1}))
                .toList(),
            1);
    Matrix coefficients =
        new PrestoClassifier()
            .setWeightCol("weight")
            .setRegParam(0.002)
            .setCoefficientPenalty(10)
            .fit(data)
            .coefficientMatrix();
    assertThat(coefficients.apply(0, 0)).isGreaterThan(0.5);
    assertThat(coefficients.apply(1, 0)).isZero();
  }

  @Test
  void featuresCanBeUnpenalisedOrHeldToProportionalOdds() {
    double[] factors = {0, 0, 2};
    Matrix differences =
        check(
                new PrestoClassifier().setPenaltyFactors(factors).setProportionalFeatures(1),
                0,
                0,
                factors,
                1)
            .differenceMatrix();
    assertThat(new double[] {differences.apply(1, 1), differences.apply(2, 1)}).containsOnly(0);
    assertThat(differences.apply(2, 0)).isNotZero();
  }

  @Test
  void theGridStartsWhereTheLastPenalisedCoefficientLeavesZero() {
    Dataset<Row> data = Data.frame(ROWS, 1);
    PrestoClassifier classifier =
        new PrestoClassifier()
            .setPenaltyFactors(0, 1, 2)
            .setCoefficientPenalty(0.5)
            .setAnchorBoundary(2)
            .setTol(1e-8);
    double top = classifier.fit(data).summary().regParams()[0];
    assertThat(
            Arrays.copyOfRange(
                classifier.setRegParam(1.0001 * top).fit(data).coefficientMatrix().toArray(), 3, 9))
        .containsOnly(0);
    assertThat(
            Arrays.stream(
                classifier.setRegParam(0.999 * top).fit(data).coefficientMatrix().toArray(), 3, 9))
        .anyMatch(value -> value != 0);
  }
}
