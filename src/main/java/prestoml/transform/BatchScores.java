package prestoml.transform;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.function.Function;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import prestoml.data.ColumnBatch;
import prestoml.data.ColumnBatches;
import prestoml.data.Table;
import prestoml.spark.exec.Bytes;
import prestoml.util.Iterators;

/** Scores a table of text by batches. */
public record BatchScores(BatchPredictor predictor, FlatColumns outputs, int width)
    implements Serializable {

  /** Nothing is cached, and Spark releases the model's broadcast with the result. */
  static Dataset<Row> of(Table table, FlatColumns outputs) {
    StructType schema = table.data().schema();
    ColumnBatches batches = table.batches(List.of(schema.fieldNames()));
    BatchPredictor predictor = BatchPredictor.of(outputs.scorer().model(), batches);
    Broadcast<byte[]> shared = batches.share(new BatchScores(predictor, outputs, schema.size()));
    for (String name : outputs.names()) {
      schema = schema.add(name, DataTypes.DoubleType);
    }
    JavaRDD<Row> rows =
        batches
            .rdd()
            .mapPartitions(part -> Bytes.read(shared.value(), BatchScores.class).rows(part));
    return table.data().sparkSession().createDataFrame(rows, schema);
  }

  private Iterator<Row> rows(Iterator<ColumnBatch> batches) {
    Function<ColumnBatch, Iterator<double[]>> logOdds = predictor.open();
    return Iterators.flatMap(
        batches,
        batch -> {
          int[] row = {0};
          return Iterators.map(logOdds.apply(batch), own -> scored(batch, row[0]++, own));
        });
  }

  private Row scored(ColumnBatch batch, int row, double[] logOdds) {
    double[] scores = outputs.values(logOdds, null);
    Object[] values = new Object[width + scores.length];
    Arrays.setAll(values, at -> at < width ? batch.cell(row, at) : (Object) scores[at - width]);
    return RowFactory.create(values);
  }
}
