package prestoml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.DoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.ml.Pipeline;
import org.apache.spark.ml.PipelineStage;
import org.apache.spark.ml.feature.FeatureHasher;
import org.apache.spark.ml.feature.OneHotEncoder;
import org.apache.spark.ml.feature.StringIndexer;
import org.apache.spark.ml.feature.VectorAssembler;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import prestoml.blocks.Observation;
import prestoml.testing.Data;
import prestoml.testing.Naive;
import prestoml.testing.NaiveReach;
import prestoml.testing.Sparks;

class LearnedTuningTest {
  private static final List<Observation> ROWS = Data.random(5, 1500, 3, 4);

  private static PrestoClassifier learned() {
    return new PrestoClassifier().setTuning("learned").setWeightCol("weight");
  }

  private static double[] flat(PrestoModel model) {
    return Naive.flat(model.interceptVector().toArray(), Data.coefficients(model));
  }

  @ParameterizedTest
  @CsvSource({
    "2, reach, auto, false",
    "4, reach, auto, true",
    "4, reach, diagonal, false",
    "3, stage, auto, false"
  })
  void atItsScalesAFitIsTheModeOfThePosterior(
      int stages, String loss, String curvature, boolean sparse) {
    Random random = new Random(stages);
    List<Observation> rows =
        Data.widened(
            Data.random(stages, 500, 2, stages),
            row -> new double[] {random.nextInt(4) == 0 ? 3 : 0});
    PrestoModel model =
        Sparks.distributed(
            () ->
                learned()
                    .setLoss(loss)
                    .setCurvature(curvature)
                    .setFeatureGroups(0, 0, 9)
                    .setTol(1e-7)
                    .fit(Data.frame(sparse ? rows.stream().map(Data::sparse).toList() : rows, 2)));
    assertThat(model.summary().converged()).isTrue();
    assertThat(model.summary().groupNames()).containsExactly("0", "9");
    Matrix scales = model.summary().learnedScales();
    // Amounts are standardised; an indicator is taken in steps of its own value.
    double[] units = {Naive.deviation(rows, 0), Naive.deviation(rows, 1), 3};
    ToDoubleFunction<double[]> posterior =
        theta -> {
          double sum =
              loss.equals("reach")
                  ? NaiveReach.loss(rows, theta)
                  : rows.size() * Naive.loss(rows, theta);
          for (int k = 0; k < stages - 1; k++) {
            for (int j = 0; j < 3; j++) {
              double difference = theta[4 * k + 1 + j] - (k == 0 ? 0 : theta[4 * k - 3 + j]);
              sum += Math.pow(units[j] * difference / scales.apply(k, j / 2), 2) / 2;
            }
          }
          return sum;
        };
    double[] start =
        IntStream.range(0, 4 * (stages - 1)).mapToDouble(i -> i % 4 == 0 ? -i / 4.0 : 0).toArray();
    assertThat(flat(model)).containsExactly(NaiveReach.minimise(posterior, start), within(1e-5));
  }

  @Test
  void theScalesAreThoseThatMadeTheData() {
    Random random = new Random(1);
    // Group 0 has effects of 0.5 that never change, group 1 has none at first and changes by 0.3,
    // and group 2 has none.
    double[] first = IntStream.range(0, 90).mapToDouble(j -> j < 30 ? (j % 2 - 0.5) : 0).toArray();
    double[] second =
        IntStream.range(0, 90)
            .mapToDouble(j -> j / 30 == 1 ? 0.6 * (j % 2 - 0.5) : first[j])
            .toArray();
    List<Observation> rows =
        Stream.generate(
                () -> {
                  double[] x = new double[90];
                  IntStream.range(0, 3).forEach(group -> x[30 * group + random.nextInt(30)] = 1);
                  double chance = random.nextDouble();
                  return Data.sparse(
                      Data.dense(
                          (chance < Naive.sigmoid(Naive.dot(first, x)) ? 1 : 0)
                              + (chance < Naive.sigmoid(Naive.dot(second, x) - 1.5) ? 1 : 0),
                          1,
                          x));
                })
            .limit(30_000)
            .toList();
    Matrix scales =
        learned()
            .setFeatureGroups(IntStream.range(0, 90).map(j -> j / 30).toArray())
            .fit(Data.frame(rows, 2))
            .summary()
            .learnedScales();
    assertThat(scales.apply(0, 0)).isCloseTo(0.5, within(0.08));
    assertThat(scales.apply(1, 1)).isCloseTo(0.3, within(0.08));
    assertThat(new double[] {scales.apply(0, 2), scales.apply(1, 2)})
        .containsExactly(new double[2], within(0.13));
  }

  @Test
  void theModelIgnoresPartitionsOrderUnitsAndTheWeightsScale() {
    double[] expected = flat(learned().fit(Data.frame(ROWS, 1)));
    List<Observation> shuffled = new ArrayList<>(ROWS);
    Collections.shuffle(shuffled, new Random(1));
    assertThat(
            flat(
                Sparks.distributed(
                    () ->
                        learned()
                            .fit(
                                Data.frame(
                                    shuffled.stream()
                                        .map(row -> Data.sparse(Data.weighted(row, 0.37)))
                                        .toList(),
                                    5)))))
        .containsExactly(expected, within(1e-7));
    double[] rescaled =
        flat(
            learned()
                .fit(
                    Data.frame(
                        ROWS.stream()
                            .map(
                                row ->
                                    Data.dense(
                                        row.stage(),
                                        1,
                                        Arrays.stream(row.values()).map(x -> 1e6 * x).toArray()))
                            .toList(),
                        1)));
    Arrays.setAll(rescaled, i -> rescaled[i] * (i % 4 == 0 ? 1 : 1e6));
    assertThat(rescaled).containsExactly(expected, within(1e-7));
  }

  @Test
  void countsAreEventsAndCopiesInOneGroupAreNot() {
    List<Observation> rows = ROWS.subList(0, 400);
    List<Observation> counted =
        IntStream.range(0, 400).mapToObj(i -> Data.weighted(rows.get(i), 1 + i % 3)).toList();
    List<Observation> expanded =
        counted.stream()
            .flatMap(row -> Collections.nCopies((int) row.weight(), Data.weighted(row, 1)).stream())
            .toList();
    assertThat(flat(learned().fit(Data.frame(counted, 1))))
        .containsExactly(flat(learned().fit(Data.frame(expanded, 1))), within(1e-7));

    Dataset<Row> copies =
        Data.frame(
            IntStream.range(0, 2000)
                .mapToObj(
                    i ->
                        new Observation(
                            rows.get(i % 400).stage(),
                            1,
                            i % 400,
                            3,
                            null,
                            rows.get(i % 400).values()))
                .toList(),
            3);
    double[] once = flat(learned().fit(Data.frame(rows, 1)));
    assertThat(flat(learned().setGroupCol("fold").fit(copies))).containsExactly(once, within(1e-3));
    assertThat(Vectors.sqdist(Vectors.dense(flat(learned().fit(copies))), Vectors.dense(once)))
        .isGreaterThan(1e-3);
  }

  @Test
  void wholeWeightsThatCannotBeCountsAreNotAndDoubtfulOnesAreWarnedOf() {
    // Two sampling rates at stage 0, while no row beyond it repeats.
    DoubleFunction<PrestoModel> sampled =
        lighter ->
            learned()
                .fit(
                    Data.frame(
                        IntStream.range(0, 1500)
                            .mapToObj(
                                i ->
                                    Data.weighted(
                                        ROWS.get(i),
                                        ROWS.get(i).stage() > 0 ? 1 : i % 2 == 0 ? lighter : 11))
                            .toList(),
                        1));
    assertThat(flat(sampled.apply(9))).containsExactly(flat(sampled.apply(9.000001)), within(1e-5));
    assertThat(sampled.apply(9).summary().warnings()).isEmpty();

    Random random = new Random(1);
    List<Observation> revenue =
        ROWS.stream().map(row -> Data.weighted(row, 1 + random.nextInt(100))).toList();
    assertThat(learned().fit(Data.frame(revenue, 1)).summary().warnings())
        .singleElement()
        .asString()
        .contains("read as a count");
    assertThat(
            learned()
                .fit(
                    Data.frame(
                        revenue.stream()
                            .map(row -> Data.weighted(row, 0.0123 * row.weight()))
                            .toList(),
                        1))
                .summary()
                .warnings())
        .isEmpty();
    List<Observation> tallies =
        ROWS.stream()
            .map(
                row ->
                    Data.weighted(
                        row, 1 + random.nextInt(new int[] {1000, 100, 10, 2}[row.stage()])))
            .toList();
    assertThat(learned().fit(Data.frame(tallies, 1)).summary().warnings()).isEmpty();
  }

  @Test
  void rowsWithoutAGroupStandAlone() {
    Dataset<Row> rows =
        Data.frame(
            IntStream.range(0, 1500)
                .mapToObj(
                    i -> {
                      Observation row = ROWS.get(i < 50 ? i / 10 : i);
                      return new Observation(
                          row.stage(), 1, i < 50 ? i / 10 : i, 3, null, row.values());
                    })
                .toList(),
            2);
    assertThat(
            flat(
                learned()
                    .setGroupCol("fold")
                    .fit(rows.withColumn("fold", functions.expr("if(fold < 50, fold, null)")))))
        .containsExactly(flat(learned().setGroupCol("fold").fit(rows)), within(1e-8));
  }

  @Test
  void largeGroupsOfIndependentRowsCostNextToNothing() {
    Dataset<Row> data =
        Data.frame(ROWS, 1).withColumn("user", functions.monotonically_increasing_id().mod(50));
    assertThat(flat(learned().setGroupCol("user").fit(data)))
        .containsExactly(flat(learned().fit(data)), within(0.03));
  }

  @Test
  void groupsComeFromTheMetadata() {
    Dataset<Row> table =
        Sparks.session()
            .range(600)
            .selectExpr(
                "cast(id % 7 < 3 as double) as label",
                "1.0d as weight",
                "id % 5 as price",
                "id % 11 as age",
                "array('new_york', 'oslo', 'rome')[id % 3] as user_city",
                "array('a', 'b', 'c', 'd')[id % 4] as user_device");
    Dataset<Row> assembled =
        new Pipeline()
            .setStages(
                new PipelineStage[] {
                  new StringIndexer()
                      .setInputCols(new String[] {"user_city", "user_device"})
                      .setOutputCols(new String[] {"i", "j"}),
                  new OneHotEncoder()
                      .setInputCols(new String[] {"i", "j"})
                      .setOutputCols(new String[] {"user_town", "user_phone"}),
                  new FeatureHasher()
                      .setInputCols(new String[] {"user_city"})
                      .setNumFeatures(4)
                      .setOutputCol("hashed"),
                  new VectorAssembler()
                      .setInputCols(
                          new String[] {"price", "user_town", "user_phone", "age", "hashed"})
                      .setOutputCol("features")
                })
            .fit(table)
            .transform(table);
    assertThat(learned().fit(assembled).summary().groupNames())
        .containsExactly("price", "user_town_*", "user_phone_*", "age", "hashed_*");
    assertThat(learned().fit(Data.frame(ROWS, 1)).summary().groupNames())
        .containsExactly("features");
  }

  @Test
  void whatHasNoMeaningIsRefusedByName() {
    assertThatThrownBy(
            () ->
                learned()
                    .setRegParam(0.1)
                    .setTieFrom(1)
                    .setNumFolds(3)
                    .setPenaltyFactors(1)
                    .transformSchema(Data.SCHEMA))
        .hasMessageContaining("no use for regParam, tieFrom, penaltyFactors, numFolds");
    assertThatThrownBy(
            () -> new PrestoClassifier().setFeatureGroups(0).transformSchema(Data.SCHEMA))
        .hasMessageContaining("featureGroups needs tuning=learned");
    assertThatThrownBy(() -> learned().setFeatureGroups(0).fit(Data.frame(ROWS, 1)))
        .hasMessageContaining("1 values, but there are 3");
    PrestoSummary cutShort =
        learned()
            .setElasticNetParam(1)
            .setFoldCol("")
            .setMaxIter(0)
            .fit(Data.frame(ROWS, 1))
            .summary();
    assertThat(cutShort.converged()).isFalse();
    assertThat(cutShort.warnings()).anyMatch(warning -> warning.contains("did not converge"));
  }
}
