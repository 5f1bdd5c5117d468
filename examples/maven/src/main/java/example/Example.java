package example;

import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import prestoml.FunnelClassifier;
import prestoml.FunnelModel;
import prestoml.simulation.Simulations;

/** The README's Java example. */
public final class Example {
  private Example() {}

  public static void main(String[] args) {
    SparkSession spark = SparkSession.builder().getOrCreate();
    spark.sparkContext().setLogLevel("WARN");

    Dataset<Row> log = Simulations.clickLog(spark, 20_000, 1);
    FunnelModel model =
        new FunnelClassifier()
            .setStageCol("stage")
            .setStageOrder("saw", "clicked", "carted", "bought")
            .setDropCols("impression_id", "user_id", "time")
            .fit(log);
    System.out.println(model.summary());
    model.transform(log).select("reachProbability").show(5, false);

    spark.stop();
  }
}
