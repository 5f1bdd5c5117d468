package prestoml.transform;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import prestoml.blocks.Stops;
import prestoml.data.BatchFeatures;
import prestoml.data.ColumnBatch;
import prestoml.data.ColumnBatches;
import prestoml.data.Table;
import prestoml.loss.Coefficients;
import prestoml.loss.Margins;
import prestoml.model.Boundaries;
import prestoml.model.Link;
import prestoml.model.LogisticNormal;
import prestoml.model.Predictor;
import prestoml.model.Reach;
import prestoml.spark.exec.Bytes;
import prestoml.util.BadInputException;
import prestoml.util.Iterators;

/** Scores a table of text by batches, in which each distinct cell is read and multiplied once. */
public record BatchScores(BatchFeatures features, FlatColumns outputs, int width)
    implements Serializable {

  /** Nothing is cached, and Spark releases the model's broadcast with the result. */
  static Dataset<Row> of(Table table, FlatColumns outputs) {
    StructType schema = table.data().schema();
    ColumnBatches batches = table.batches(List.of(schema.fieldNames()));
    BatchFeatures features = BatchFeatures.of(outputs.scorer().model().features(), batches);
    Broadcast<byte[]> shared = batches.share(new BatchScores(features, outputs, schema.size()));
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
    Predictor predictor = outputs.scorer().model().predictor();
    Margins margins = margins(predictor.boundaries());
    Optional<Margins> variances = predictor.variances().map(BatchScores::margins);
    return Iterators.flatMap(batches, batch -> rows(batch, margins, variances, predictor.link()));
  }

  private static Margins margins(Boundaries own) {
    return new Margins(
        new Coefficients(own.numFeatures(), own.intercepts(), own.features(), own.coefficients()));
  }

  private Iterator<Row> rows(
      ColumnBatch batch, Margins margins, Optional<Margins> variances, Link link) {
    int[] done = {0};
    return Iterators.flatMap(
        features.blocks(batch, Stops.eachOf(batch.rows()), null),
        block -> {
          int first = done[0];
          done[0] += block.size();
          double[][] predictors = margins.of(block);
          double[][] spreads = variances.map(own -> own.withoutOffsets(block)).orElse(null);
          return Iterators.map(
              IntStream.range(0, block.size()).iterator(),
              row -> scored(batch, first + row, logOdds(predictors, spreads, row, link)));
        });
  }

  /** {@code variances} is null if the model has none. */
  private static double[] logOdds(double[][] predictors, double[][] variances, int row, Link link) {
    double[] logOdds = new double[predictors.length];
    for (int k = 0; k < logOdds.length; k++) {
      logOdds[k] = link.logOdds(predictors[k][row]);
      if (!Double.isFinite(logOdds[k])) {
        throw new BadInputException("A row's values are so large that its log-odds overflow.");
      }
      logOdds[k] =
          LogisticNormal.meanLogOdds(logOdds[k], variances == null ? 0 : variances[k][row]);
    }
    Reach.repair(logOdds);
    return logOdds;
  }

  private Row scored(ColumnBatch batch, int row, double[] logOdds) {
    double[] scores = outputs.values(logOdds, null);
    Object[] values = new Object[width + scores.length];
    Arrays.setAll(values, at -> at < width ? batch.cell(row, at) : (Object) scores[at - width]);
    return RowFactory.create(values);
  }
}
