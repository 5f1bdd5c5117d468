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
    Row sums =
        rows.groupBy(cluster.as("cluster"))
            .agg(functions.sum(difference.multiply(weight)).as("d"), functions.sum(weight).as("w"))
            .selectExpr("count(w)", "sum(d)", "sum(w)", "sum(d * d)", "sum(d * w)", "sum(w * w)")
            .first();
    double clusters = (double) sums.getLong(0);
    double mean = sums.getDouble(1) / sums.getDouble(2);
    double squares =
        Math.max(
            0, sums.getDouble(3) - 2 * mean * sums.getDouble(4) + mean * mean * sums.getDouble(5));
    return new PairedDifference(
        mean, Math.sqrt(squares * clusters / (clusters - 1)) / sums.getDouble(2));
  }
}
