package prestoml.metrics;

import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;

/** The weighted mean of a difference between two models' losses, and its standard error. */
public record PairedDifference(double mean, double standardError) {
  /**
   * The error is that of a ratio of sums over independent clusters, so rows within one may be
   * alike.
   */
  public static PairedDifference of(
      Dataset<Row> rows, Column difference, Column weight, Column cluster) {
    RatioSums sums =
        RatioSums.read(
            rows.groupBy(cluster.as("cluster"))
                .agg(
                    functions.sum(difference.multiply(weight)).as("d"),
                    functions.sum(weight).as("w"))
                .select(RatioSums.of("d", "w"))
                .first()
                .getStruct(0));
    return new PairedDifference(sums.ratio(), sums.standardError());
  }
}
