package prestoml.data.label;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import prestoml.blocks.BoundaryRange;
import prestoml.blocks.Stops;
import prestoml.data.ColumnBatch;
import prestoml.data.ColumnBatches;
import prestoml.data.RowTimes;
import prestoml.data.profile.Profile;
import prestoml.parse.Cells;
import prestoml.util.BadInputException;

/**
 * Reads the rows' outcomes and weights from batches, on the executors.
 *
 * @param columns where the outcome's columns are in a batch, then any weight
 * @param decimalCommas how each of those writes its numbers
 * @param learned null unless the rows are to count only where an earlier fit has not counted them
 */
public record Outcomes(
    FunnelCells cells, boolean strict, int[] columns, boolean[] decimalCommas, Learned learned)
    implements Serializable {
  /**
   * What earlier fits have counted.
   *
   * @param until for each boundary, the time up to which they have
   */
  public record Learned(RowTimes times, long[] until) implements Serializable {
    /** For each row, at how many of the first boundaries. */
    int[] boundaries(ColumnBatch batch) {
      return Arrays.stream(times.of(batch)).mapToInt(this::boundaries).toArray();
    }

    private int boundaries(long time) {
      if (time == RowTimes.NONE) {
        throw new BadInputException(
            "A row has no time in column %s, so nothing tells whether the model has seen it. Fill or remove such rows.",
            Cells.quote(times.column()));
      }
      int count = 0;
      while (count < until.length && time <= until[count]) {
        count++;
      }
      return count;
    }
  }

  /**
   * One batch's outcomes.
   *
   * @param stops for each range of boundaries at which some rows count
   * @param eventWeights for each row, the weight of each of its events
   * @param unnested how many rows skip a stage
   */
  public record Read(List<Stops> stops, double[] eventWeights, long unnested) {}

  /** The reader of an outcome that was {@link OutcomeChecks#checked} against this profile. */
  public static Outcomes of(
      OutcomeColumns outcome, Profile profile, ColumnBatches batches, Learned learned) {
    List<String> names =
        Stream.concat(outcome.columns().stream(), outcome.weight().stream()).toList();
    boolean[] decimalCommas = new boolean[names.size()];
    for (int i = outcome.kind() == OutcomeColumns.Kind.LABEL ? 1 : 0; i < names.size(); i++) {
      decimalCommas[i] = profile.decimalComma(names.get(i));
    }
    return new Outcomes(
        outcome.cells(), outcome.strict(), batches.positions(names), decimalCommas, learned);
  }

  public Read read(ColumnBatch batch) {
    char[] kinds = batch.jointCodes(Arrays.copyOf(columns, cells.columns().size()));
    // For each kind of outcome, how many events stopped at each stage.
    double[][] events = new double[batch.rows()][];
    boolean[] skips = new boolean[batch.rows()];
    int[] closed = new int[batch.rows()];
    int[] seen = learned == null ? new int[batch.rows()] : learned.boundaries(batch);
    BoundaryRange[] counted = new BoundaryRange[batch.rows()];
    Set<BoundaryRange> ranges = new TreeSet<>();
    long unnested = 0;
    for (int row = 0; row < kinds.length; row++) {
      if (events[kinds[row]] == null) {
        Row outcome = outcome(batch, row);
        // The profile found every outcome present.
        events[kinds[row]] = cells.stopped(outcome, strict).orElseThrow(BadInputException::changed);
        skips[kinds[row]] = cells.isUnnested(outcome);
        closed[kinds[row]] = cells.closed(outcome);
      }
      if (row > 0 && seen[row] == seen[row - 1] && closed[kinds[row]] == closed[kinds[row - 1]]) {
        counted[row] = counted[row - 1];
      } else {
        counted[row] = new BoundaryRange(seen[row], closed[kinds[row]]);
        ranges.add(counted[row]);
      }
      unnested += skips[kinds[row]] ? 1 : 0;
    }
    double[] weights = weights(batch);
    // A row tells nothing if no window has closed, or none since it was last counted.
    ranges.removeIf(range -> range.from() >= range.end(cells.stages().size() - 1));
    return new Read(
        ranges.stream().map(range -> stops(kinds, events, weights, counted, range)).toList(),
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
    int at = cells.columns().size();
    if (at < columns.length) {
      return batch.doubles(columns[at], cell -> Cells.numberOrFlag(cell, decimalCommas[at]));
    }
    double[] ones = new double[batch.rows()];
    Arrays.fill(ones, 1);
    return ones;
  }

  private Stops stops(
      char[] kinds,
      double[][] events,
      double[] eventWeights,
      BoundaryRange[] counted,
      BoundaryRange range) {
    int[] starts = new int[cells.stages().size() + 1];
    int[] rows = new int[kinds.length];
    double[] weights = new double[kinds.length];
    int size = 0;
    int stages = 0;
    for (int stage = 0; stage < cells.stages().size(); stage++) {
      for (int row = 0; row < kinds.length; row++) {
        double weight = events[kinds[row]][stage] * eventWeights[row];
        if (weight > 0 && counted[row].equals(range)) {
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
        range);
  }
}
