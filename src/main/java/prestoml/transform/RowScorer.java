package prestoml.transform;

import java.io.Serializable;
import java.util.OptionalDouble;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.StructType;
import prestoml.data.profile.ScoringChecks;
import prestoml.model.FunnelData;
import prestoml.model.Intervals;
import prestoml.model.RowWatch;
import prestoml.model.ScoringModel;
import prestoml.report.RowContributions;
import prestoml.spark.sql.RawRows;
import prestoml.util.Features;

/**
 * All that is asked of a row, which follows from one encoding of its cells.
 *
 * @param intervals null unless they are wanted
 * @param contributions null unless they are wanted
 */
public record RowScorer(ScoringModel model, Intervals intervals, RowContributions contributions)
    implements Serializable {

  /** For probabilities alone. */
  public static RowScorer of(ScoringModel model) {
    return new RowScorer(model, null, null);
  }

  public static RowScorer of(FunnelData data, OptionalDouble intervalLevel, boolean explains) {
    ScoringModel whole = data.scoringModel(intervalLevel.isPresent());
    return new RowScorer(
        whole,
        intervalLevel.isEmpty() ? null : whole.intervals(intervalLevel.getAsDouble()),
        explains ? RowContributions.of(data) : null);
  }

  /** Checks a table's cells, and returns the scorer that reads them as that table writes them. */
  public RowScorer adaptedTo(ScoringChecks table) {
    return new RowScorer(table.adapt(model), intervals, contributions);
  }

  /**
   * The argument of {@link #pack}, for a table whose columns have the types that the model reads.
   */
  Column cells(StructType schema) {
    RawRows.checkTypes(schema, model.features());
    return RawRows.cells(schema, model.features());
  }

  /** The log-odds, with the features if anything more is wanted of them. */
  byte[] pack(Row cells, RowWatch watch) {
    Features row = watch.encode(i -> RawRows.plain(cells.get(i)));
    boolean plain = intervals == null && contributions == null;
    return PackedRow.pack(model.predictor().logOdds(row), plain ? null : row);
  }
}
