package prestoml.comparison;

import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import prestoml.feature.Domain;
import prestoml.feature.FeatureMap;
import prestoml.transform.WorkingColumns;
import prestoml.util.Matrices;

/** Spark's Summarizer would do this, but fails where Kryo requires registration. */
final class Deviations {
  private Deviations() {}

  /** The weighted standard deviation of each of the encoding's numbers, in labelled rows. */
  static double[] of(Dataset<Row> rows, FeatureMap encoding) {
    double[] centres =
        encoding.domains().stream()
            .filter(Domain.Numbers.class::isInstance)
            .mapToDouble(domain -> ((Domain.Numbers) domain).fill())
            .toArray();
    int count = centres.length;
    // The sums about the centres, their squares, then the weight.
    double[] sums =
        rows.select(WorkingColumns.FEATURES, WorkingColumns.WEIGHT)
            .javaRDD()
            .treeAggregate(
                new double[2 * count + 1],
                (into, row) -> {
                  Vector features = row.getAs(0);
                  double weight = row.getDouble(1);
                  for (int j = 0; j < count; j++) {
                    double gap = features.apply(j) - centres[j];
                    into[j] += weight * gap;
                    into[count + j] += weight * gap * gap;
                  }
                  into[2 * count] += weight;
                  return into;
                },
                Matrices::addTo);
    double weight = sums[2 * count];
    double[] deviations = new double[count];
    for (int j = 0; j < count; j++) {
      double squares = sums[count + j] / weight;
      double variance = squares - Math.pow(sums[j] / weight, 2);
      deviations[j] = variance > 1e-12 * squares ? Math.sqrt(variance) : 0;
    }
    return deviations;
  }
}
