package prestoml;

import com.google.gson.JsonObject;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.StructType;
import prestoml.format.SavedTraining;
import prestoml.model.FunnelData;
import prestoml.monitor.MonitorTables;
import prestoml.spark.ml.StageWriter;
import prestoml.spark.sql.Schemas;
import prestoml.transform.Explanations;
import prestoml.util.Json;

/**
 * How the Python package reads a {@link FunnelModel}; see {@link ModelDescription}. A request
 * without a row asks for this record. One with a row asks for the JSON model if its cell is null,
 * and else for the report with that title. A request under another reserved name asks for one of
 * the model's tables, for the model as text, or for its SQL, with the dialect and the table in an
 * array.
 */
record FunnelDescription(
    List<String> stages,
    List<String> featureColumns,
    Map<String, String> columnUses,
    String text,
    SavedTraining training,
    JsonObject params) {
  /**
   * Rows with a column of this name are the argument of a method, which that column's metadata
   * names.
   */
  private static final String CALL = "__prestoml_call__";

  private record Call(String method, String title, String by, String[] against) {}

  /** Empty if the rows are no request. */
  static Optional<Dataset<Row>> answer(FunnelModel model, Dataset<?> request) {
    if (ModelDescription.isRequest(request)) {
      return Optional.of(ModelDescription.answer(request, of(model, model.data(), request)));
    }
    if (Schemas.find(request.schema(), CALL).isPresent()) {
      return Optional.of(call(model, request));
    }
    Explanations tables = new Explanations(model.data(), request.sparkSession());
    return switch (request.columns().length == 1 ? request.columns()[0] : "") {
      case "__prestoml_importance__" -> Optional.of(tables.importance());
      case "__prestoml_effects__" -> Optional.of(tables.effects(model.bandLevel()));
      case "__prestoml_changes__" -> Optional.of(tables.changes());
      case "__prestoml_evaluate__" -> Optional.of(empty(request, MonitorTables.EVALUATION));
      case "__prestoml_drift__" -> Optional.of(empty(request, MonitorTables.DRIFT));
      case "__prestoml_sql__" -> {
        List<String> words = request.toDF().first().getList(0);
        yield Optional.of(
            ModelDescription.answer(request, model.toSql(words.get(0), words.get(1))));
      }
      case "__prestoml_packed__" ->
          Optional.of(ModelDescription.answer(request, InitialModel.pack(model)));
      default -> Optional.empty();
    };
  }

  private static Dataset<Row> empty(Dataset<?> request, StructType schema) {
    return request.sparkSession().createDataFrame(List.<Row>of(), schema);
  }

  private static Dataset<Row> call(FunnelModel model, Dataset<?> request) {
    Call call = Json.read(request.schema().apply(CALL).metadata().getString(CALL), Call.class);
    Dataset<Row> rows = request.drop(CALL);
    return switch (call.method) {
      case "evaluate" -> model.evaluate(rows, call.by, call.against);
      case "drift" -> model.drift(rows);
      default ->
          ModelDescription.answer(request, model.toHtml(call.title, rows, call.by, call.against));
    };
  }

  private static String of(FunnelModel model, FunnelData data, Dataset<?> request) {
    List<Row> asked = request.toDF().takeAsList(1);
    if (asked.isEmpty()) {
      return Json.GSON.toJson(
          new FunnelDescription(
              data.stages(),
              data.features().featureColumns(),
              data.uses(),
              model.summary().toString(),
              SavedTraining.of(data.training()),
              StageWriter.setParams(model)));
    }
    return asked.get(0).isNullAt(0) ? model.toJson() : model.toHtml(asked.get(0).getString(0));
  }
}
