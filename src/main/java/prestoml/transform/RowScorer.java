package prestoml.transform;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.OptionalDouble;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.StructType;
import prestoml.data.profile.ScoringChecks;
import prestoml.model.FunnelData;
import prestoml.model.Intervals;
import prestoml.model.ScoringModel;
import prestoml.report.RowContributions;
import prestoml.spark.sql.RawRows;
import prestoml.util.Features;

/**
 * Works out all that is asked of a row from one encoding of its cells.
 *
 * @param intervals null unless they are wanted
 * @param contributions null unless they are wanted
 */
public record RowScorer(ScoringModel model, Intervals intervals, RowContributions contributions)
    implements Serializable {
  // The lines of a result, each with a value for each boundary.
  static final int LOG_ODDS = 0;
  static final int LOW = 1;
  static final int HIGH = 2;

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

  /** The line of the first of the contributions. */
  int firstContribution() {
    return intervals == null ? LOG_ODDS + 1 : HIGH + 1;
  }

  /**
   * The argument of {@link #score}, for a table whose columns have the types that the model reads.
   */
  Column cells(StructType schema) {
    RawRows.checkTypes(schema, model.features());
    return RawRows.cells(schema, model.features());
  }

  /** The log-odds, then any intervals' ends, then any contributions. */
  double[][] score(Row cells) {
    Features row = RawRows.encode(model.features(), cells);
    double[] logOdds = model.predictor().logOdds(row);
    List<double[]> lines = new ArrayList<>();
    lines.add(logOdds);
    if (intervals != null) {
      Collections.addAll(lines, intervals.of(row, logOdds));
    }
    if (contributions != null) {
      Collections.addAll(lines, contributions.of(row));
    }
    return lines.toArray(double[][]::new);
  }
}
