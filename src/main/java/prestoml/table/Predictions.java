package prestoml.table;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import prestoml.blocks.BadInputException;
import prestoml.columns.NewRows;
import prestoml.columns.Table;
import prestoml.distributed.Schemas;
import prestoml.scoring.Cells;

/**
 * A table with a model's probabilities.
 *
 * @param scored its columns in its order, then p_ for each stage and reach_ for each after the
 *     first
 */
public record Predictions(long rows, Dataset<Row> scored) {
  /** Reads the table to check its cells; the scores are computed when they are used. */
  public static Predictions of(TableModel model, Table table, Consumer<String> warn) {
    List<Column> columns =
        new ArrayList<>(Arrays.stream(table.data().columns()).map(Schemas::column).toList());
    List<String> stages = model.stages();
    for (int k = 0; k < stages.size(); k++) {
      columns.add(entry(table, TablePipeline.PROBABILITY, k, "p_" + stages.get(k)));
    }
    for (int k = 1; k < stages.size(); k++) {
      columns.add(entry(table, TablePipeline.REACH, k - 1, "reach_" + stages.get(k)));
    }
    NewRows checks = NewRows.read(table, model.columns(), model.levels(), warn);
    return new Predictions(
        checks.profile().rows(),
        model.score(table.inFileOrder(), checks).select(columns.toArray(Column[]::new)));
  }

  private static Column entry(Table table, String vector, int index, String name) {
    if (Schemas.find(table.data().schema(), name).isPresent()) {
      throw new BadInputException(
          "The input already has a column " + Cells.quote(name) + ". Remove or rename it.");
    }
    return Schemas.entry(vector, index).as(name);
  }
}
