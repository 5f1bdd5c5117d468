package example;

import org.apache.spark.ml.Pipeline;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.PipelineStage;
import org.apache.spark.ml.feature.VectorAssembler;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import prestoml.FunnelLabeler;
import prestoml.PrestoClassifier;
import prestoml.simulation.Simulations;

/** The README's Java example. */
public final class Example {
  private Example() {}

  public static void main(String[] args) {
    SparkSession spark = SparkSession.builder().getOrCreate();

    Dataset<Row> log = Simulations.clickLog(spark, 20_000, 1);
    PipelineStage[] stages = {
      new FunnelLabeler().setStageCol("stage").setStageOrder("saw", "clicked", "carted", "bought"),
      new VectorAssembler().setInputCols(new String[] {"price", "relevance"}).setOutputCol("x"),
      new PrestoClassifier().setFeaturesCol("x").setWeightCol("weight")
    };
    PipelineModel model = new Pipeline().setStages(stages).fit(log);
    model.transform(log).select("reachProbability").show(5, false);

    spark.stop();
  }
}
