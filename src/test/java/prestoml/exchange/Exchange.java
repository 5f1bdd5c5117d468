package prestoml.exchange;

import com.google.gson.Gson;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.apache.spark.ml.Pipeline;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.PipelineStage;
import org.apache.spark.ml.Transformer;
import org.apache.spark.ml.feature.VectorAssembler;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.tuning.CrossValidator;
import org.apache.spark.ml.tuning.CrossValidatorModel;
import org.apache.spark.ml.tuning.ParamGridBuilder;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import prestoml.FunnelClassifier;
import prestoml.FunnelEvaluator;
import prestoml.FunnelLabeler;
import prestoml.FunnelModel;
import prestoml.PrestoClassifier;

/** Saves and checks the same three things as exchange.py, which submits it: SAVE_TO CHECK... */
public final class Exchange {
  private static final long SEED = 1L << 40;

  private Exchange() {}

  public static void main(String[] folders) throws IOException {
    SparkSession spark =
        SparkSession.builder().config("spark.prestoml.localLimit", "0").getOrCreate();
    Dataset<Row> rows =
        spark
            .range(0, 600, 1, 2)
            .selectExpr(
                "id % 7 as x",
                "id % 3 as z",
                "id * 37 % 11 < 3 + id % 7 as click",
                "id * 37 % 11 < id % 3 as buy");
    save(rows, folders[0]);
    for (int i = 1; i < folders.length; i++) {
      check(rows, folders[i]);
    }
    System.out.println("Spark " + spark.version());
    spark.stop();
  }

  private static void save(Dataset<Row> rows, String folder) throws IOException {
    PrestoClassifier classifier =
        new PrestoClassifier()
            .setElasticNetParam(0.5)
            .setPenaltyFactors(1, 2)
            .setProportionalFeatures(0)
            .setSeed(SEED);
    Pipeline pipeline =
        new Pipeline()
            .setStages(
                new PipelineStage[] {
                  new FunnelLabeler().setFlagCols("click", "buy"),
                  new VectorAssembler()
                      .setInputCols(new String[] {"x", "z"})
                      .setOutputCol("features"),
                  classifier
                });
    CrossValidatorModel validated =
        new CrossValidator()
            .setEstimator(pipeline)
            .setEvaluator(new FunnelEvaluator().setMetricName("brier"))
            .setNumFolds(2)
            .setEstimatorParamMaps(
                new ParamGridBuilder()
                    .addGrid(classifier.regParam(), new double[] {1, 0.01})
                    .build())
            .fit(rows);
    pipeline.save(folder + "/pipeline");
    ((PipelineModel) validated.bestModel()).save(folder + "/model");
    validated.save(folder + "/validated");
    new FunnelClassifier()
        .setFlagCols("click", "buy")
        .setCategoricalCols("z")
        .fit(rows)
        .save(folder + "/funnel");
    Files.writeString(Path.of(folder, "scores.json"), Arrays.toString(scores(validated, rows)));
    require(
        pipeline
                .fit(rows, classifier.numRegParams().w(3), classifier.regParamMinRatio().w(0.1))
                .transform(rows)
                .count()
            == 600,
        "the tuned fit");
  }

  private static void check(Dataset<Row> rows, String folder) throws IOException {
    double[] expected =
        new Gson().fromJson(Files.readString(Path.of(folder, "scores.json")), double[].class);
    PrestoClassifier classifier =
        (PrestoClassifier) Pipeline.load(folder + "/pipeline").getStages()[2];
    require(
        Arrays.equals(classifier.getPenaltyFactors(), new double[] {1, 2})
            && classifier.getSeed() == SEED
            && !classifier.isSet(classifier.regParam()),
        "the Params");
    CrossValidatorModel validated = CrossValidatorModel.load(folder + "/validated");
    require(
        ((FunnelEvaluator) validated.getEvaluator()).getMetricName().equals("brier"),
        "the evaluator");
    require(Arrays.equals(scores(validated, rows), expected), "the CrossValidatorModel's scores");
    require(
        Arrays.equals(scores(PipelineModel.load(folder + "/model"), rows), expected),
        "the PipelineModel's scores");
    FunnelModel funnel = FunnelModel.load(folder + "/funnel");
    require(
        Arrays.equals(funnel.getCategoricalCols(), new String[] {"z"})
            && scores(funnel, rows).length == 21,
        "the FunnelModel");
  }

  private static double[] scores(Transformer model, Dataset<Row> rows) {
    return model.transform(rows).select("probability").takeAsList(21).stream()
        .mapToDouble(row -> row.<Vector>getAs(0).apply(2))
        .toArray();
  }

  private static void require(boolean holds, String what) {
    if (!holds) {
      throw new IllegalStateException("Wrong: " + what);
    }
  }
}
