package prestoml.table;

import static org.apache.spark.sql.functions.col;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.stat.Summarizer;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import prestoml.scoring.Cells;
import prestoml.scoring.Encoding;

/** Finds columns that give the outcome away, from each feature's range at each stage. */
public final class Leaks {
  /** A separation is reported when chance would produce it less often than this. */
  private static final double LOG_CHANCE = Math.log(1e-9);

  private Leaks() {}

  /** One feature on one side of a boundary. */
  private record Side(double rows, double nonzero, double min, double max) {
    static final Side EMPTY = new Side(0, 0, Double.POSITIVE_INFINITY, Double.NEGATIVE_INFINITY);

    Side plus(Side other) {
      return new Side(
          rows + other.rows,
          nonzero + other.nonzero,
          Math.min(min, other.min),
          Math.max(max, other.max));
    }
  }

  /** A warning for each such column of labelled, encoded rows. Hashed columns cannot be checked. */
  public static List<String> find(Dataset<Row> labelled, Encoding encoding, List<String> stages) {
    List<String> columns = encoding.featureColumns();
    int width = columns.size();
    Side[][] byStage = new Side[width][stages.size()];
    Arrays.stream(byStage).forEach(sides -> Arrays.fill(sides, Side.EMPTY));
    for (Row stage :
        labelled
            .filter(col(TablePipeline.WEIGHT).gt(0))
            .groupBy(TablePipeline.LABEL)
            .agg(
                Summarizer.metrics("count", "numNonZeros", "min", "max")
                    .summary(col(TablePipeline.FEATURES)))
            .collectAsList()) {
      Row summary = stage.getStruct(1);
      for (int j = 0; j < width; j++) {
        byStage[j][(int) stage.getDouble(0)] =
            new Side(
                (double) summary.getLong(0),
                summary.<Vector>getAs(1).apply(j),
                summary.<Vector>getAs(2).apply(j),
                summary.<Vector>getAs(3).apply(j));
      }
    }
    Map<String, String> warnings = new LinkedHashMap<>();
    for (int j = 0; j < width; j++) {
      for (int k = stages.size() - 1; k > 0; k--) {
        if (separates(
            Arrays.stream(byStage[j], 0, k).reduce(Side.EMPTY, Side::plus),
            Arrays.stream(byStage[j], k, stages.size()).reduce(Side.EMPTY, Side::plus))) {
          warnings.putIfAbsent(
              columns.get(j),
              "Column "
                  + Cells.quote(columns.get(j))
                  + " gives away which rows reached "
                  + Cells.quote(stages.get(k))
                  + ". If it is known only afterwards, the model will fail on new rows: leave it out with --drop.");
        }
      }
    }
    return List.copyOf(warnings.values());
  }

  /**
   * The two sides' ranges do not overlap, or the feature is nonzero only in rows that reached the
   * stage.
   */
  private static boolean separates(Side before, Side reached) {
    double logShare = Math.log(reached.rows / (before.rows + reached.rows));
    boolean apart = before.max < reached.min || reached.max < before.min;
    return before.rows > 0
        && (apart ? reached.rows * logShare : before.nonzero == 0 ? reached.nonzero * logShare : 0)
            < LOG_CHANCE;
  }
}
