package prestoml.transform;

import java.io.Serializable;
import java.util.Iterator;
import java.util.List;
import java.util.function.Function;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import prestoml.data.ColumnBatch;
import prestoml.data.ColumnBatches;
import prestoml.data.ScoredBatches;
import prestoml.data.Table;
import prestoml.spark.exec.Bytes;
import prestoml.util.Iterators;

/** Scores a table of text by batches. */
public record BatchScores(BatchPredictor predictor, FlatColumns outputs) implements Serializable {

  /** Nothing is cached, and Spark releases the model's broadcast with the result. */
  static ScoredBatches of(Table table, FlatColumns outputs) {
    StructType schema = table.data().schema();
    ColumnBatches batches = table.batches(List.of(schema.fieldNames()));
    BatchPredictor predictor = BatchPredictor.of(outputs.scorer().model(), batches);
    Broadcast<byte[]> shared = batches.share(new BatchScores(predictor, outputs));
    for (String name : outputs.names()) {
      schema = schema.add(name, DataTypes.DoubleType);
    }
    return new ScoredBatches(
        schema,
        batches
            .rdd()
            .mapPartitions(part -> Bytes.read(shared.value(), BatchScores.class).scored(part)));
  }

  private Iterator<ScoredBatches.Batch> scored(Iterator<ColumnBatch> batches) {
    Function<ColumnBatch, Iterator<double[]>> logOdds = predictor.open();
    return Iterators.map(
        batches,
        batch -> new ScoredBatches.Batch(batch, scores(logOdds.apply(batch), batch.rows())));
  }

  private double[][] scores(Iterator<double[]> logOdds, int rows) {
    double[][] scores = new double[outputs.names().size()][rows];
    for (int row = 0; row < rows; row++) {
      double[] own = outputs.values(logOdds.next(), null);
      for (int column = 0; column < own.length; column++) {
        scores[column][row] = own[column];
      }
    }
    return scores;
  }
}
