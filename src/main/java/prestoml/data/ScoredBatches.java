package prestoml.data;

import java.util.Arrays;
import java.util.Iterator;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;
import prestoml.util.Iterators;

/**
 * A table of text with some columns of doubles after its own, as batches.
 *
 * @param schema of all the columns
 */
public record ScoredBatches(StructType schema, JavaRDD<Batch> batches) {
  /** The {@code scores} are as [column][row]. */
  public record Batch(ColumnBatch text, double[][] scores) {
    private Iterator<Row> rows(int width) {
      int own = width - scores.length;
      return Iterators.map(
          IntStream.range(0, text.rows()).iterator(),
          row -> {
            Object[] values = new Object[width];
            Arrays.setAll(
                values, at -> at < own ? text.cell(row, at) : (Object) scores[at - own][row]);
            return RowFactory.create(values);
          });
    }
  }

  public Dataset<Row> toRows(SparkSession spark) {
    int width = schema.size();
    return spark.createDataFrame(batches.flatMap(batch -> batch.rows(width)), schema);
  }
}
