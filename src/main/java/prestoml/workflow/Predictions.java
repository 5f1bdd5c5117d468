package prestoml.workflow;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import prestoml.FunnelModel;
import prestoml.data.ColumnBatches;
import prestoml.data.Table;
import prestoml.data.profile.ScoringChecks;
import prestoml.parse.Cells;
import prestoml.spark.sql.Schemas;
import prestoml.transform.BatchScores;
import prestoml.util.BadInputException;

/**
 * A table with a model's probabilities.
 *
 * @param scored its columns, then p_ for each stage and reach_ for each after the first, then any
 *     extras
 */
public record Predictions(long rows, Dataset<Row> scored) {
  private static final String AS_GIVEN = "prestoml_given_";

  /**
   * Reads the table to check its cells; the scores are computed when they are used. Rows from
   * several files are sorted back into their order only if {@code ordered}.
   */
  public static Predictions of(
      TableModel saved, Table table, boolean ordered, Extras extras, Consumer<String> warn) {
    TableModel model = extras.askedOf(saved);
    Map<String, Column> outputs = probabilities(model.stages());
    outputs.putAll(extras.columns(model));
    List<String> added = List.copyOf(outputs.keySet());
    for (String name : added) {
      if (Schemas.find(table.data().schema(), name).isPresent()) {
        throw new BadInputException(
            "The input already has a column " + Cells.quote(name) + ". Remove or rename it.");
      }
    }
    Column[] shown =
        Stream.concat(
                Arrays.stream(table.data().schema().fields())
                    .filter(field -> !field.metadata().contains(Schemas.ADDED_MARK))
                    .map(StructField::name),
                added.stream())
            .map(Schemas::column)
            .toArray(Column[]::new);
    ScoringChecks checks = ScoringChecks.read(table, model.columns(), model.levels(), warn);
    if (!checks.namingTotals().isEmpty()) {
      Table inOrder = ordered ? table.revised(table.inFileOrder()) : table;
      return new Predictions(
          checks.profile().rows(),
          withTotals(model, inOrder, checks.namingTotals(), outputs, warn).select(shown));
    }
    return new Predictions(
        checks.profile().rows(),
        model instanceof TrainedModel trained
                && table.isPlainText(ordered)
                && !trained.needsVectors()
                && extras.equals(Extras.NONE)
            ? byBatches(trained.model().adaptedTo(checks), table, added)
            : byRows(
                    model.score(ordered ? table.inFileOrder() : table.data(), checks),
                    table,
                    outputs)
                .select(shown));
  }

  /** Scores a total's name as a missing cell, and then puts it back. */
  private static Dataset<Row> withTotals(
      TableModel model,
      Table table,
      List<String> columns,
      Map<String, Column> added,
      Consumer<String> warn) {
    warn.accept(
        "A total is named among the numbers or times of "
            + Schemas.list(columns)
            + ". Its row is scored as if that cell were empty.");
    UDF1<Object, String> unlessTotal = ScoringChecks::unlessTotal;
    Dataset<Row> rows = table.data();
    for (String column : columns) {
      rows =
          rows.withColumn(AS_GIVEN + column, Schemas.column(column))
              .withColumn(
                  column,
                  functions.udf(unlessTotal, DataTypes.StringType).apply(Schemas.column(column)));
    }
    Table emptied = table.revised(rows);
    rows =
        byRows(
            model.score(rows, ScoringChecks.read(emptied, model.columns(), model.levels(), warn)),
            emptied,
            added);
    for (String column : columns) {
      rows = rows.withColumn(column, Schemas.column(AS_GIVEN + column));
    }
    return rows;
  }

  private static Dataset<Row> byBatches(FunnelModel model, Table table, List<String> added) {
    StructType schema = table.data().schema();
    for (String name : added) {
      schema = schema.add(name, DataTypes.DoubleType);
    }
    // Nothing is cached, and Spark releases the model's broadcast with the result.
    ColumnBatches batches = table.batches(List.of(table.data().columns()));
    return table
        .data()
        .sparkSession()
        .createDataFrame(BatchScores.of(batches, model.layout(), model.boundaries()), schema);
  }

  private static Map<String, Column> probabilities(List<String> stages) {
    Map<String, Column> columns = new LinkedHashMap<>();
    IntStream.range(0, stages.size())
        .forEach(
            s -> columns.put("p_" + stages.get(s), Schemas.entry(TablePipeline.PROBABILITY, s)));
    IntStream.range(1, stages.size())
        .forEach(
            s -> columns.put("reach_" + stages.get(s), Schemas.entry(TablePipeline.REACH, s - 1)));
    return columns;
  }

  private static Dataset<Row> byRows(Dataset<Row> scored, Table table, Map<String, Column> added) {
    Stream<Column> entries =
        added.entrySet().stream().map(column -> column.getValue().as(column.getKey()));
    return scored.select(
        Stream.concat(Arrays.stream(table.data().columns()).map(Schemas::column), entries)
            .toArray(Column[]::new));
  }
}
