package prestoml;

import java.util.List;
import java.util.Map;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import prestoml.funnel.FunnelData;
import prestoml.scoring.Json;
import prestoml.tuning.Training;

/**
 * How the Python package reads a {@link FunnelModel}; see {@link ModelDescription}. A request
 * without a row asks for this record. One with a row asks for the JSON model if its cell is null,
 * and else for the report with that title.
 */
record FunnelDescription(
    List<String> stages,
    List<String> inputColumns,
    Map<String, String> columnUses,
    String text,
    Training training) {
  static String of(FunnelModel model, FunnelData data, Dataset<?> request) {
    List<Row> asked = request.toDF().takeAsList(1);
    if (asked.isEmpty()) {
      return Json.GSON.toJson(
          new FunnelDescription(
              data.stages(),
              data.layout().columns(),
              data.uses(),
              model.summary().toString(),
              data.training()));
    }
    return asked.get(0).isNullAt(0) ? model.toJson() : model.toHtml(asked.get(0).getString(0));
  }
}
