package prestoml.benchmark;

import java.io.IOException;
import java.util.Arrays;
import org.apache.spark.ml.Pipeline;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.PipelineStage;
import org.apache.spark.ml.classification.LogisticRegression;
import org.apache.spark.ml.feature.FeatureHasher;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import prestoml.spark.sql.Schemas;
import prestoml.testing.Sparks;

/**
 * What a Spark user would write: inferSchema, FeatureHasher, and one untuned logistic regression of
 * the last stage.
 */
public final class StockPipeline {
  private StockPipeline() {}

  /** Takes {@code train CSV MODEL} or {@code predict CSV MODEL PARQUET}. */
  public static void main(String[] args) throws IOException {
    SparkSession spark = Sparks.builder().master("local[*]").getOrCreate();
    spark.sparkContext().setLogLevel("ERROR");
    Dataset<Row> log = read(spark, args[1]);
    if (args[0].equals("train")) {
      fit(log).write().overwrite().save(args[2]);
    } else {
      PipelineModel.load(args[2])
          .transform(log)
          .withColumn("p_buy", Schemas.entry("probability", 1))
          .drop("features", "rawPrediction", "probability", "prediction")
          .write()
          .mode("overwrite")
          .parquet(args[3]);
    }
    spark.stop();
  }

  static Dataset<Row> read(SparkSession spark, String csv) {
    return spark.read().option("header", true).option("inferSchema", true).csv(csv);
  }

  static PipelineModel fit(Dataset<Row> log) {
    String[] features =
        Arrays.stream(log.columns())
            .filter(name -> !AdLog.STAGES.contains(name))
            .toArray(String[]::new);
    return new Pipeline()
        .setStages(
            new PipelineStage[] {
              new FeatureHasher().setInputCols(features).setOutputCol("features"),
              new LogisticRegression()
                  .setLabelCol("buy")
                  .setRegParam(5e-4)
                  .setStandardization(false)
            })
        .fit(log);
  }
}
