package prestoml.data.label;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import prestoml.blocks.Block;
import prestoml.blocks.Stops;
import prestoml.data.ColumnBatch;
import prestoml.data.ColumnBatches;
import prestoml.data.profile.Profile;
import prestoml.parse.Cells;
import prestoml.util.BadInputException;

/**
 * Reads the rows' outcomes and weights from batches, on the executors.
 *
 * @param columns where the outcome's columns are in a batch, then any weight
 * @param decimalCommas how each of those writes its numbers
 */
public record Outcomes(FunnelCells cells, boolean strict, int[] columns, boolean[] decimalCommas)
    implements Serializable {
  /**
   * One batch's outcomes.
   *
   * @param stops those of the closed rows, then of any open ones by their closed boundaries
   * @param eventWeights for each row, the weight of each of its events
   * @param unnested how many rows skip a stage
   */
  public record Read(List<Stops> stops, double[] eventWeights, long unnested) {}

  /** The reader of an outcome that was {@link OutcomeColumns#checked} against this profile. */
  public static Outcomes of(OutcomeColumns outcome, Profile profile, ColumnBatches batches) {
    List<String> names =
        Stream.concat(outcome.columns().stream(), outcome.weight().stream()).toList();
    boolean[] decimalCommas = new boolean[names.size()];
    for (int i = outcome.kind() == OutcomeColumns.Kind.LABEL ? 1 : 0; i < names.size(); i++) {
      decimalCommas[i] = profile.decimalComma(names.get(i), Optional.empty());
    }
    return new Outcomes(outcome.cells(), outcome.strict(), batches.positions(names), decimalCommas);
  }

  public Read read(ColumnBatch batch) {
    char[] kinds = batch.jointCodes(Arrays.copyOf(columns, cells.columns().size()));
    // For each kind of outcome, how many events stopped at each stage.
    double[][] events = new double[batch.rows()][];
    boolean[] skips = new boolean[batch.rows()];
    int[] closed = new int[batch.rows()];
    Set<Integer> open = new TreeSet<>();
    long unnested = 0;
    for (int row = 0; row < kinds.length; row++) {
      if (events[kinds[row]] == null) {
        Row outcome = outcome(batch, row);
        // The profile found every outcome present.
        events[kinds[row]] = cells.stopped(outcome, strict).orElseThrow(BadInputException::changed);
        skips[kinds[row]] = cells.isUnnested(outcome);
        closed[kinds[row]] = cells.closed(outcome);
        open.add(closed[kinds[row]]);
      }
      unnested += skips[kinds[row]] ? 1 : 0;
    }
    double[] weights = weights(batch);
    // A row with no closed window tells nothing.
    open.removeAll(Set.of(0, Block.ALL_CLOSED));
    return new Read(
        Stream.concat(Stream.of(Block.ALL_CLOSED), open.stream())
            .map(count -> stops(kinds, events, weights, closed, count))
            .toList(),
        weights,
        unnested);
  }

  public Row outcome(ColumnBatch batch, int row) {
    Object[] values = new Object[cells.columns().size()];
    for (int i = 0; i < values.length; i++) {
      Object cell = batch.cell(row, columns[i]);
      values[i] =
          cells.kind() == OutcomeColumns.Kind.LABEL ? cell : cells.number(cell, decimalCommas[i]);
    }
    return RowFactory.create(values);
  }

  private double[] weights(ColumnBatch batch) {
    double[] weights = new double[batch.rows()];
    int at = cells.columns().size();
    if (at == columns.length) {
      Arrays.fill(weights, 1);
    } else {
      double[] byCode =
          Arrays.stream(batch.cells(columns[at]))
              .mapToDouble(cell -> Cells.numberOrFlag(cell, decimalCommas[at]))
              .toArray();
      char[] codes = batch.codes(columns[at]);
      Arrays.setAll(weights, row -> byCode[codes[row]]);
    }
    return weights;
  }

  private Stops stops(
      char[] kinds, double[][] events, double[] eventWeights, int[] closed, int count) {
    int[] starts = new int[cells.stages().size() + 1];
    int[] rows = new int[kinds.length];
    double[] weights = new double[kinds.length];
    int size = 0;
    int stages = 0;
    for (int stage = 0; stage < cells.stages().size(); stage++) {
      for (int row = 0; row < kinds.length; row++) {
        double weight = events[kinds[row]][stage] * eventWeights[row];
        if (weight > 0 && closed[kinds[row]] == count) {
          if (size == rows.length) {
            rows = Arrays.copyOf(rows, 2 * size);
            weights = Arrays.copyOf(weights, 2 * size);
          }
          rows[size] = row;
          weights[size++] = weight;
          stages = stage + 1;
        }
      }
      starts[stage + 1] = size;
    }
    return new Stops(
        Arrays.copyOf(starts, stages + 1),
        Arrays.copyOf(rows, size),
        Arrays.copyOf(weights, size),
        count);
  }
}
