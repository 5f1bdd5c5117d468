package prestoml.workflow;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import prestoml.data.ScoredBatches;
import prestoml.data.Table;
import prestoml.data.profile.ScoringChecks;
import prestoml.parse.Cells;
import prestoml.spark.sql.Marks;
import prestoml.spark.sql.Schemas;
import prestoml.transform.FlatColumns;
import prestoml.util.BadInputException;

/**
 * A table with a model's probabilities.
 *
 * @param scored its columns, then the outputs
 * @param batches the same, if it was scored that way
 */
public record Predictions(long rows, Dataset<Row> scored, Optional<ScoredBatches> batches) {
  private static final String AS_GIVEN = "prestoml_given_";

  /**
   * Reads the table to check its cells; the scores are computed when they are used. Rows from
   * several files are sorted back into their order only if {@code ordered}.
   */
  public static Predictions of(
      TableModel model, FlatColumns outputs, Table table, boolean ordered, Consumer<String> warn) {
    List<String> added = outputs.names();
    for (String name : added) {
      if (Schemas.find(table.data().schema(), name).isPresent()) {
        throw new BadInputException(
            "The input already has a column " + Cells.quote(name) + ". Remove or rename it.");
      }
    }
    List<String> shown = new ArrayList<>(List.of(table.data().columns()));
    shown.removeIf(name -> table.data().schema().apply(name).metadata().contains(Marks.ADDED));
    shown.addAll(added);
    ScoringChecks checks = model.check(table, warn);
    List<String> totals = checks.namingTotals();
    long rows = checks.profile().rows();
    if (!totals.isEmpty()) {
      Table whole = ordered ? table.revised(table.inFileOrder()) : table;
      return new Predictions(
          rows,
          withTotals(model, whole, totals, outputs, warn).select(Schemas.columns(shown)),
          Optional.empty());
    }
    FlatColumns adapted = outputs.adaptedTo(checks);
    Optional<ScoredBatches> batches = adapted.asBatches(table, ordered);
    Dataset<Row> scored =
        batches
            .map(own -> own.toRows(table.data().sparkSession()))
            .orElseGet(() -> adapted.addTo(table, ordered));
    return new Predictions(rows, scored.select(Schemas.columns(shown)), batches);
  }

  /** Scores a total's name as a missing cell, and then puts it back. */
  private static Dataset<Row> withTotals(
      TableModel model,
      Table table,
      List<String> columns,
      FlatColumns outputs,
      Consumer<String> warn) {
    warn.accept(
        "A total is named among the numbers or times of "
            + Schemas.list(columns)
            + ". Its row is scored as if that cell were empty.");

    Dataset<Row> rows = table.data();
    for (String column : columns) {
      rows =
          rows.withColumn(AS_GIVEN + column, Schemas.column(column))
              .withColumn(column, ScoringChecks.unlessTotal(column));
    }
    Table emptied = table.revised(rows);
    rows = outputs.adaptedTo(model.check(emptied, warn)).addTo(emptied, false);
    for (String column : columns) {
      rows = rows.withColumn(column, Schemas.column(AS_GIVEN + column));
    }
    return rows;
  }
}
