package prestoml.train;

import java.io.Serializable;
import java.util.Iterator;
import org.apache.spark.ml.linalg.SparseVector;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Row;
import prestoml.blocks.BoundaryRange;
import prestoml.blocks.Observation;
import prestoml.spark.sql.RowChecks;
import prestoml.util.BadInputException;
import prestoml.util.Iterators;
import prestoml.util.ModelLimits;

/**
 * Checks rows of (features, label, weight, offset, fold) on the executors. The last three are
 * present only if their column is not null.
 *
 * @param declaredSize the vectors' length according to the column's metadata, or -1
 */
public record RowReader(
    String featuresCol,
    int declaredSize,
    String labelCol,
    String weightCol,
    String offsetCol,
    String foldCol,
    int numFolds)
    implements Serializable {

  public Iterator<Observation> read(Iterator<Row> rows) {
    int[] size = {declaredSize};
    return Iterators.map(
        rows,
        row -> {
          Observation observation = read(row);
          if (size[0] < 0) {
            size[0] = observation.size();
            checkSize(size[0], featuresCol);
          } else if (size[0] != observation.size()) {
            throw unequalLengths(featuresCol, size[0], observation.size());
          }
          return observation;
        });
  }

  /** A row whose last cell is its group. */
  public Clustered.Keyed keyed(Row row, long id) {
    return new Clustered.Keyed(row.get(row.length() - 1), id, BoundaryRange.ALL, () -> read(row));
  }

  private Observation read(Row row) {
    Vector vector = RowChecks.vector(row.get(0), featuresCol);
    int stage = RowChecks.index(row.get(1), ModelLimits.MAX_STAGES, labelCol, "a label");
    double weight = weightCol == null ? 1 : RowChecks.weight(row.get(2), weightCol);
    double offset =
        offsetCol == null ? 0 : RowChecks.offset(row.get(weightCol == null ? 2 : 3), offsetCol);
    int fold =
        foldCol == null
            ? -1
            : RowChecks.index(row.get(row.length() - 1), numFolds, foldCol, "a fold");
    int[] indices = vector instanceof SparseVector sparse ? sparse.indices() : null;
    double[] values = vector instanceof SparseVector sparse ? sparse.values() : vector.toArray();
    for (int i = 0; i < values.length; i++) {
      if (!Double.isFinite(values[i])) {
        throw new BadInputException(
            "Column '%s' holds %s at index %s, but features must be finite.",
            featuresCol, values[i], indices == null ? i : indices[i]);
      }
    }
    return new Observation(stage, weight, fold, vector.size(), indices, values, offset);
  }

  public static void checkSize(int size, String column) {
    if (size > ModelLimits.MAX_FEATURES) {
      throw new BadInputException(
          "Column '%s' holds vectors of length %s, and the limit is %s. Hash the features into fewer columns.",
          column, size, ModelLimits.MAX_FEATURES);
    }
  }

  public static BadInputException unequalLengths(String column, int one, int another) {
    return new BadInputException(
        "Column '%s' holds vectors of length %s and of length %s, but all must have one length.",
        column, one, another);
  }
}
