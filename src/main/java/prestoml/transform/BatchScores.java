package prestoml.transform;

import java.io.Serializable;
import java.util.Iterator;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import prestoml.blocks.Stops;
import prestoml.data.BatchFeatures;
import prestoml.data.ColumnBatch;
import prestoml.data.ColumnBatches;
import prestoml.feature.Layout;
import prestoml.loss.Coefficients;
import prestoml.loss.Margins;
import prestoml.model.Boundaries;
import prestoml.model.Reach;
import prestoml.spark.exec.Bytes;
import prestoml.util.BadInputException;
import prestoml.util.Iterators;

/** Scores a table of text by batches, in which each distinct cell is read and multiplied once. */
public final class BatchScores {
  private BatchScores() {}

  private record Model(BatchFeatures fields, Coefficients coefficients) implements Serializable {}

  /**
   * Each row's cells, then its probability of each stage, then of reaching each after the first.
   */
  public static JavaRDD<Row> of(ColumnBatches batches, Layout layout, Boundaries boundaries) {
    int width = batches.columns().size();
    Broadcast<byte[]> shared =
        batches.share(
            new Model(
                BatchFeatures.of(layout, batches),
                new Coefficients(
                    layout.size(),
                    boundaries.intercepts(),
                    boundaries.features(),
                    boundaries.coefficients())));
    return batches
        .rdd()
        .mapPartitions(
            part -> {
              Model model = Bytes.read(shared.value(), Model.class);
              Margins margins = new Margins(model.coefficients);
              return Iterators.flatMap(part, batch -> rows(batch, width, model.fields, margins));
            });
  }

  private static Iterator<Row> rows(
      ColumnBatch batch, int width, BatchFeatures fields, Margins margins) {
    int[] done = {0};
    return Iterators.flatMap(
        fields.blocks(batch, Stops.eachOf(batch.rows())),
        block -> {
          int first = done[0];
          done[0] += block.size();
          double[][] logOdds = margins.of(block);
          return Iterators.map(
              IntStream.range(0, block.size()).iterator(),
              row -> scored(batch, width, first + row, repaired(logOdds, row)));
        });
  }

  private static double[] repaired(double[][] margins, int row) {
    double[] logOdds = new double[margins.length];
    for (int k = 0; k < logOdds.length; k++) {
      logOdds[k] = margins[k][row];
      if (!Double.isFinite(logOdds[k])) {
        throw new BadInputException("A row's values are so large that its log-odds overflow.");
      }
    }
    Reach.repair(logOdds);
    return logOdds;
  }

  private static Row scored(ColumnBatch batch, int width, int row, double[] logOdds) {
    Object[] values = new Object[width + 2 * logOdds.length + 1];
    int at = 0;
    for (; at < width; at++) {
      values[at] = batch.cell(row, at);
    }
    for (double probability : Reach.stageProbabilities(logOdds)) {
      values[at++] = probability;
    }
    for (double probability : Reach.reachProbabilities(logOdds)) {
      values[at++] = probability;
    }
    return RowFactory.create(values);
  }
}
