package prestoml.experiments;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import prestoml.FunnelModel;

/** A model's scores against the true chances in a column {@code truth}, for each boundary. */
public record Truths(double[] unexplained, double[] predictedOverTrue, double[] coverage) {
  /** The coverage is that of intervals at 0.9. */
  public static Truths of(FunnelModel model, Dataset<Row> rows) {
    List<Row> scored =
        model
            .copy(ParamMap.empty())
            .setIntervalLevel(0.9)
            .transform(rows)
            .select("truth", "reachProbability", "reachLow", "reachHigh")
            .collectAsList();
    int boundaries = model.numClasses() - 1;
    Truths truths =
        new Truths(new double[boundaries], new double[boundaries], new double[boundaries]);
    for (int boundary = 0; boundary < boundaries; boundary++) {
      int k = boundary;
      ToDoubleFunction<Row> truth = row -> row.<Double>getList(0).get(k);
      ToDoubleFunction<Row> predicted = row -> row.<Vector>getAs(1).apply(k);
      double mean = scored.stream().mapToDouble(truth).average().orElseThrow();
      truths.unexplained[k] =
          scored.stream()
                  .mapToDouble(
                      row -> excess(truth.applyAsDouble(row), predicted.applyAsDouble(row)))
                  .sum()
              / scored.stream().mapToDouble(row -> excess(truth.applyAsDouble(row), mean)).sum();
      truths.predictedOverTrue[k] =
          scored.stream().mapToDouble(predicted).average().orElseThrow() / mean;
      truths.coverage[k] =
          (double)
                  scored.stream()
                      .filter(
                          row ->
                              row.<Vector>getAs(2).apply(k) <= truth.applyAsDouble(row)
                                  && truth.applyAsDouble(row) <= row.<Vector>getAs(3).apply(k))
                      .count()
              / scored.size();
    }
    return truths;
  }

  /** The log loss beyond the truth's own. */
  private static double excess(double truth, double predicted) {
    return truth * Math.log(truth / predicted)
        + (1 - truth) * Math.log((1 - truth) / (1 - predicted));
  }

  public double last() {
    return unexplained[unexplained.length - 1];
  }

  static String text(double[] values) {
    return Arrays.stream(values)
        .mapToObj(value -> String.format(Locale.ROOT, "%.3f", value))
        .collect(Collectors.joining(", "));
  }

  @Override
  public String toString() {
    return "unexplained "
        + text(unexplained)
        + "; predicted over true "
        + text(predictedOverTrue)
        + "; coverage "
        + text(coverage);
  }
}
