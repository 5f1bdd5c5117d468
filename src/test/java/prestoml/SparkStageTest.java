package prestoml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.spark.ml.Pipeline;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.PipelineStage;
import org.apache.spark.ml.attribute.Attribute;
import org.apache.spark.ml.attribute.NominalAttribute;
import org.apache.spark.ml.classification.LogisticRegression;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.ml.feature.StringIndexer;
import org.apache.spark.ml.feature.VectorAssembler;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.tuning.CrossValidator;
import org.apache.spark.ml.tuning.CrossValidatorModel;
import org.apache.spark.ml.tuning.ParamGridBuilder;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import prestoml.blocks.Observation;
import prestoml.simulation.Simulations;
import prestoml.testing.Data;
import prestoml.testing.Leftovers;
import prestoml.testing.Naive;
import prestoml.testing.Sparks;

/** The estimator and the model behave as Spark's own stages do. */
class SparkStageTest {
  private static final List<Observation> ROWS = Data.random(4, 500, 3, 3);

  @ParameterizedTest
  @ValueSource(doubles = {0, 0.01})
  void twoStagesAreSparksLogisticRegression(double regParam) {
    Dataset<Row> data = Data.frame(Data.random(5, 700, 4, 2), 2);
    PrestoModel ours =
        new PrestoClassifier()
            .setRegParam(regParam)
            .setElasticNetParam(0.5)
            .setStandardization(false)
            .setTol(1e-8)
            .fit(data);
    LogisticRegressionModel theirs =
        new LogisticRegression()
            .setRegParam(regParam)
            .setElasticNetParam(0.5)
            .setStandardization(false)
            .setTol(1e-12)
            .fit(data);
    List<Row> expected = theirs.transform(data).collectAsList();
    List<Row> actual = ours.transform(data).collectAsList();
    for (int i = 0; i < expected.size(); i++) {
      for (String column : List.of("rawPrediction", "probability")) {
        assertThat(actual.get(i).<Vector>getAs(column).toArray())
            .containsExactly(expected.get(i).<Vector>getAs(column).toArray(), within(1e-5));
      }
      assertThat(actual.get(i).<Double>getAs("prediction"))
          .isEqualTo(expected.get(i).getAs("prediction"));
    }
  }

  @Test
  void outputsFollowTheFormulaAndTheDeclaredSchema() {
    Dataset<Row> data = Data.frame(ROWS, 2);
    PrestoModel model = new PrestoClassifier().setRegParam(0.01).fit(data);
    Dataset<Row> scored = model.transform(data);
    assertThat(scored.schema().json()).isEqualTo(model.transformSchema(data.schema()).json());
    double[] theta = Naive.flat(model.interceptVector().toArray(), Data.coefficients(model));
    for (Row row : scored.collectAsList()) {
      double[] x = row.<Vector>getAs("features").toArray();
      double[] reach = {Naive.reach(theta, x, 1), Naive.reach(theta, x, 2)};
      assertThat(row.<Vector>getAs("reachProbability").toArray())
          .containsExactly(reach, within(1e-14));
      assertThat(row.<Vector>getAs("probability").toArray())
          .containsExactly(
              new double[] {1 - reach[0], reach[0] - reach[1], reach[1]}, within(1e-14));
      assertThat(row.<Double>getAs("prediction"))
          .isEqualTo(row.<Vector>getAs("rawPrediction").argmax());
    }
    assertThat(
            model
                .setRawPredictionCol("")
                .setPredictionCol("")
                .setProbabilityCol("a.b")
                .transform(data)
                .columns())
        .endsWith("fold", "a.b", "reachProbability");
  }

  @Test
  void aParamMapActsLikeSettersAndLeavesTheEstimatorAlone() {
    Dataset<Row> data = Data.frame(ROWS, 2);
    PrestoClassifier classifier = new PrestoClassifier();
    PrestoModel mapped =
        classifier.fit(
            data, new ParamMap().put(classifier.regParam().w(0.02)).put(classifier.tieFrom().w(1)));
    assertThat(Data.parameters(mapped))
        .containsExactly(
            Data.parameters(new PrestoClassifier().setRegParam(0.02).setTieFrom(1).fit(data)));
    assertThat(classifier.isSet(classifier.regParam())).isFalse();
    assertThat(mapped.uid()).isEqualTo(classifier.uid());
    assertThat(mapped.copy(ParamMap.empty()).getTieFrom()).isEqualTo(1);
    assertThat(mapped.copy(ParamMap.empty()).parent()).isSameAs(mapped.parent());
    assertThat(classifier.explainParams()).contains("tuningMetric:", "(default: logLoss)");
  }

  @Test
  @Tag("slow")
  void crossValidatorInParallelEqualsSerialAndSaves(@TempDir Path folder) throws IOException {
    Dataset<Row> data = Data.frame(ROWS, 2);
    PrestoClassifier classifier = new PrestoClassifier();
    CrossValidator validator =
        new CrossValidator()
            .setEstimator(new Pipeline().setStages(new PipelineStage[] {classifier}))
            .setEvaluator(new FunnelEvaluator())
            .setNumFolds(2)
            .setEstimatorParamMaps(
                new ParamGridBuilder()
                    .addGrid(classifier.regParam(), new double[] {1, 0.01})
                    .build());
    CrossValidatorModel parallel = Sparks.distributed(() -> validator.setParallelism(2).fit(data));
    assertThat(parallel.avgMetrics())
        .containsExactly(validator.setParallelism(1).fit(data).avgMetrics(), within(1e-9));
    assertThat(classifier.isSet(classifier.regParam())).isFalse();
    parallel.save(folder.resolve("cv").toString());
    assertThat(
            ((PrestoModel)
                    ((PipelineModel)
                            CrossValidatorModel.load(folder.resolve("cv").toString()).bestModel())
                        .stages()[0])
                .getRegParam())
        .isEqualTo(0.01);
  }

  @Test
  void namesCarryThroughAndAFrequencyOrderWarns() {
    Dataset<Row> log =
        new VectorAssembler()
            .setInputCols(new String[] {"price", "relevance"})
            .setOutputCol("features")
            .transform(Simulations.clickLog(Sparks.session(), 5000, 1));
    PrestoModel indexed =
        new PrestoClassifier()
            .setRegParam(0.01)
            .fit(
                new StringIndexer()
                    .setInputCol("stage")
                    .setOutputCol("label")
                    .setHandleInvalid("keep")
                    .fit(log)
                    .transform(log));
    assertThat(indexed.featureNames()).containsExactly("price", "relevance");
    assertThat(indexed.stageNames()).containsExactly("saw", "clicked", "carted", "bought");
    assertThat(indexed.summary().warnings()).anyMatch(warning -> warning.contains("StringIndexer"));
    PrestoModel labelled =
        new PrestoClassifier()
            .setRegParam(0.01)
            .fit(
                new FunnelLabeler()
                    .setStageCol("stage")
                    .setStageOrder(indexed.stageNames())
                    .transform(log));
    assertThat(labelled.summary().warnings()).isEmpty();
    assertThat(
            ((NominalAttribute)
                    Attribute.fromStructField(labelled.transform(log).schema().apply("prediction")))
                .values()
                .get())
        .isEqualTo(indexed.stageNames());
  }

  @Test
  void aStreamIsScored(@TempDir Path folder) throws Exception {
    Dataset<Row> data = Data.frame(ROWS, 1);
    data.write().parquet(folder.resolve("in").toString());
    PrestoModel model = new PrestoClassifier().setRegParam(0.01).fit(data);
    Dataset<Row> stream =
        Sparks.session().readStream().schema(Data.SCHEMA).parquet(folder.resolve("in").toString());
    var query =
        model.transform(stream).writeStream().format("memory").queryName("streamed").start();
    query.processAllAvailable();
    query.stop();
    assertThat(Sparks.session().table("streamed").collectAsList())
        .isEqualTo(model.transform(data).collectAsList());
    assertThatThrownBy(() -> new PrestoClassifier().fit(stream)).hasMessageContaining("streaming");
  }

  @Test
  @Tag("slow")
  void twentyFitsAndAFailureLeaveNothingBehind() throws InterruptedException {
    Dataset<Row> data =
        Data.frame(ROWS.subList(0, 80).stream().map(Data::sparse).toList(), 2).cache();
    data.count();
    Set<Integer> cached = Leftovers.cached();
    for (int i = 0; i < 20; i++) {
      PrestoClassifier classifier =
          i == 0
              ? new PrestoClassifier().setNumRegParams(2)
              : new PrestoClassifier().setRegParam(0.1);
      Sparks.distributed(() -> classifier.fit(data));
    }
    assertThatThrownBy(
            () -> Sparks.distributed(() -> new PrestoClassifier().setFoldCol("label").fit(data)))
        .hasMessageContaining("fold 3");
    assertThat(Leftovers.cached()).isSubsetOf(cached);
    assertThat(data.storageLevel().useMemory()).isTrue();
    assertThat(Leftovers.broadcasts()).isZero();
    data.unpersist();
  }

  @Test
  void groupsStayInOneFold() {
    // Each group repeats one noisy row, so ordinary folds leak and reward a weak penalty.
    Random random = new Random(6);
    List<Observation> rows =
        IntStream.range(0, 100)
            .boxed()
            .flatMap(
                group ->
                    Collections.nCopies(
                        10,
                        new Observation(
                            group % 2, 1, group, 30, null, random.doubles(30).toArray()))
                        .stream())
            .toList();
    Dataset<Row> data = Data.frame(rows, 2);
    assertThat(new PrestoClassifier().setGroupCol("fold").fit(data).summary().regParam())
        .isGreaterThan(10 * new PrestoClassifier().fit(data).summary().regParam());
  }
}
