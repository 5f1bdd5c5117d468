package prestoml.monitor;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.SparkSession;
import prestoml.blocks.Stops;
import prestoml.data.ColumnBatch;
import prestoml.data.ColumnBatches;
import prestoml.data.distribution.WeightedRows;
import prestoml.data.label.Outcomes;
import prestoml.metrics.Trials;
import prestoml.parse.NumberSource;
import prestoml.spark.exec.Bytes;
import prestoml.transform.BatchPredictor;
import prestoml.util.Hashing;
import prestoml.util.Iterators;

/**
 * Scores batches, and reads the rows' outcomes, slices and rivals.
 *
 * @param segments null if there are none, as {@code periods} may be. Their slices follow the
 *     whole's, in that order
 * @param group the column in a batch, or -1
 * @param rivalColumns where each of the {@code rivals} is in a batch
 */
record TrialReader(
    BatchPredictor predictor,
    Outcomes outcomes,
    Segments segments,
    Segments periods,
    int group,
    List<NumberSource> rivals,
    int[] rivalColumns)
    implements Serializable {
  int firstSegment() {
    return Trials.WHOLE + 1;
  }

  int firstPeriod() {
    return firstSegment() + (segments == null ? 0 : segments.names().size());
  }

  Trials trials(ColumnBatches batches, SparkSession spark) {
    Broadcast<byte[]> shared = batches.share(this);
    return new Trials(
        spark,
        batches
            .rdd()
            .mapPartitionsWithIndex(
                (index, part) -> Bytes.read(shared.value(), TrialReader.class).read(index, part),
                false));
  }

  private Iterator<Trials.Scored> read(int partition, Iterator<ColumnBatch> batches) {
    Function<ColumnBatch, Iterator<double[]>> logOdds = predictor.open();
    long[] batchId = {(long) partition << Integer.SIZE};
    return Iterators.flatMap(
        batches, batch -> read(batch, Hashing.mix(batchId[0]++), logOdds.apply(batch)));
  }

  private Iterator<Trials.Scored> read(ColumnBatch batch, long batchId, Iterator<double[]> scores) {
    Outcomes.Read read = outcomes.read(batch);
    int stages = outcomes.cells().stages().size();
    double[][] stopped = new double[batch.rows()][stages];
    int[] closed = new int[batch.rows()];
    for (Stops stops : read.stops()) {
      for (int stage = 0; stage < stops.stages(); stage++) {
        for (int stop = stops.from(stage); stop < stops.to(stage); stop++) {
          stopped[stops.rows()[stop]][stage] = stops.weights()[stop];
          closed[stops.rows()[stop]] = stops.counted().end(stages - 1);
        }
      }
    }
    int[] segment = slices(batch, segments, firstSegment());
    int[] period = slices(batch, periods, firstPeriod());
    return Iterators.map(
        IntStream.range(0, batch.rows()).iterator(),
        row -> {
          long key = group < 0 ? 0 : WeightedRows.groupKey(batch.cell(row, group));
          double[] chances = new double[rivalColumns.length];
          Arrays.setAll(chances, i -> rivals.get(i).read(batch.cell(row, rivalColumns[i])));
          return new Trials.Scored(
              segment[row],
              period[row],
              key == 0 ? batchId + row : key,
              read.eventWeights()[row],
              stopped[row],
              closed[row],
              scores.next(),
              chances);
        });
  }

  private static int[] slices(ColumnBatch batch, Segments split, int first) {
    return split == null
        ? IntStream.range(0, batch.rows()).map(row -> Trials.NO_SLICE).toArray()
        : Arrays.stream(split.of(batch)).map(own -> first + own).toArray();
  }
}
