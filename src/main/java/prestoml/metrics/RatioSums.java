package prestoml.metrics;

import org.apache.spark.sql.Column;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import prestoml.util.Text;

/**
 * Sums over independent clusters, from which follows the error of a ratio of two totals. Rows
 * within a cluster may be alike.
 *
 * @param top with {@code bottom}, the totals
 * @param topSquares with the next two, the sums of the products of each cluster's totals
 */
public record RatioSums(
    long clusters,
    double top,
    double bottom,
    double topSquares,
    double products,
    double bottomSquares) {
  static final RatioSums NONE = new RatioSums(0, 0, 0, 0, 0, 0);

  /** The aggregate of a table that has a row for each cluster. */
  static Column of(String top, String bottom) {
    return functions.expr(
        Text.format(
            "struct(count(1), sum(%s), sum(%s), sum(%s * %s), sum(%s * %s), sum(%s * %s))",
            top, bottom, top, top, top, bottom, bottom, bottom));
  }

  static RatioSums read(Row sums) {
    return new RatioSums(
        sums.getLong(0),
        sums.getDouble(1),
        sums.getDouble(2),
        sums.getDouble(3),
        sums.getDouble(4),
        sums.getDouble(5));
  }

  public double ratio() {
    return top / bottom;
  }

  /** The variance of the top's total about the ratio times the bottom's. NaN for one cluster. */
  double residualVariance() {
    double squares =
        Math.max(0, topSquares - 2 * ratio() * products + ratio() * ratio() * bottomSquares);
    return clusters < 2 ? Double.NaN : squares * (double) clusters / (double) (clusters - 1);
  }

  public double standardError() {
    return Math.sqrt(residualVariance()) / bottom;
  }
}
