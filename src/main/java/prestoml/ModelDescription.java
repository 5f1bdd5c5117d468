package prestoml;

import java.util.Arrays;
import java.util.List;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import prestoml.format.SavedBoundaries;
import prestoml.format.SavedTraining;
import prestoml.model.ModelData;
import prestoml.util.Json;

/**
 * How the Python package reads a model. Spark Connect lets a client call no getter of ours, but it
 * does let it call {@code transform}. So a DataFrame whose only column has a reserved name is
 * answered with one row that describes the model as JSON.
 */
record ModelDescription(
    List<String> stages,
    List<String> featureNames,
    SavedBoundaries coefficients,
    SavedBoundaries differences,
    SavedTraining training) {
  private static final String REQUEST = "__prestoml_description__";

  static boolean isRequest(Dataset<?> dataset) {
    return Arrays.equals(dataset.columns(), new String[] {REQUEST});
  }

  /** A request with a row asks for the JSON model instead. */
  static Dataset<Row> answer(Dataset<?> request, PrestoModel model, ModelData data) {
    if (!request.isEmpty()) {
      return answer(request, model.toJson());
    }
    ModelDescription description =
        new ModelDescription(
            data.stages(),
            data.allFeatureNames(),
            SavedBoundaries.of(data.boundaries()),
            SavedBoundaries.of(data.boundaries().differences()),
            SavedTraining.of(data.training()));
    return answer(request, Json.GSON.toJson(description));
  }

  static Dataset<Row> answer(Dataset<?> request, String text) {
    return request
        .sparkSession()
        .createDataFrame(
            List.of(RowFactory.create(text)), new StructType().add(REQUEST, DataTypes.StringType));
  }
}
