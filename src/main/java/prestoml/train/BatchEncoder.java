package prestoml.train;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.function.Supplier;
import prestoml.blocks.Block;
import prestoml.blocks.Observation;
import prestoml.blocks.Stops;
import prestoml.data.BatchFeatures;
import prestoml.data.ColumnBatch;
import prestoml.data.label.Outcomes;
import prestoml.util.Features;
import prestoml.util.Hashing;
import prestoml.util.Iterators;

/**
 * Turns batches into training rows, on the executors. {@code groupColumn} and {@code foldColumn},
 * which {@code heldOut} reads, are -1 if there are none.
 */
record BatchEncoder(
    BatchFeatures fields, Outcomes outcomes, int groupColumn, HeldOutRows heldOut, int foldColumn)
    implements Serializable {
  /** None if the batch has no weight. */
  Iterator<Block> blocks(ColumnBatch batch) {
    byte[] folds = foldColumn < 0 ? null : folds(batch);
    return Iterators.flatMap(
        outcomes.read(batch).stops().iterator(), stops -> fields.blocks(batch, stops, folds));
  }

  private byte[] folds(ColumnBatch batch) {
    int[] byCode = Arrays.stream(batch.cells(foldColumn)).mapToInt(heldOut::fold).toArray();
    char[] codes = batch.codes(foldColumn);
    byte[] folds = new byte[codes.length];
    for (int row = 0; row < folds.length; row++) {
      folds[row] = (byte) byCode[codes[row]];
    }
    return folds;
  }

  /** The stops of the batch's rows, each with its row's group. */
  Iterator<Clustered.Keyed> keyed(ColumnBatch batch, long batchId) {
    List<Clustered.Keyed> keyed = new ArrayList<>();
    for (Stops stops : outcomes.read(batch).stops()) {
      for (int stage = 0; stage < stops.stages(); stage++) {
        for (int stop = stops.from(stage); stop < stops.to(stage); stop++) {
          int row = stops.rows()[stop];
          keyed.add(
              new Clustered.Keyed(
                  batch.cell(row, groupColumn),
                  Hashing.mix(batchId) + row,
                  stops.counted(),
                  observer(batch, row, stage, stops.weights()[stop])));
        }
      }
    }
    return keyed.iterator();
  }

  private Supplier<Observation> observer(ColumnBatch batch, int row, int stage, double weight) {
    return () -> {
      Features own = fields.row(batch, row);
      return new Observation(
          stage, weight, -1, own.size(), own.indices(), own.values(), own.offset());
    };
  }
}
