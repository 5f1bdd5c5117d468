package prestoml.workflow;

import java.util.List;
import java.util.Map;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import prestoml.data.label.OutcomeColumns;
import prestoml.data.profile.ScoringChecks;
import prestoml.model.SeenLevels;

/** A saved model that scores a table's raw rows. */
public interface TableModel {
  List<String> stages();

  /** The columns that its features come from. */
  List<String> columns();

  /** The levels that it has seen in each category . */
  Map<String, SeenLevels> levels();

  /** The columns that it was fitted against. */
  OutcomeColumns outcome();

  /**
   * Checks the profiled cells, then adds {@link TablePipeline#PROBABILITY} and {@link
   * TablePipeline#REACH} to that table's rows.
   */
  Dataset<Row> score(Dataset<Row> rows, ScoringChecks checks);
}
