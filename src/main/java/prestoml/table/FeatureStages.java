package prestoml.table;

import static org.apache.spark.sql.functions.col;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.ml.Pipeline;
import org.apache.spark.ml.PipelineStage;
import org.apache.spark.ml.Transformer;
import org.apache.spark.ml.feature.FeatureHasher;
import org.apache.spark.ml.feature.OneHotEncoder;
import org.apache.spark.ml.feature.StringIndexerModel;
import org.apache.spark.ml.feature.VectorAssembler;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.MetadataBuilder;
import prestoml.ColumnParser;
import prestoml.distributed.Schemas;
import prestoml.scoring.Encoding;
import prestoml.scoring.Json;

/** The Spark stages that carry out an {@link Encoding}. Building them runs no job. */
public final class FeatureStages {
  private FeatureStages() {}

  /**
   * The column parser, then whichever of Spark's stages are needed, ending in the features column.
   */
  public static List<Transformer> of(Encoding encoding, Dataset<Row> table) {
    List<PipelineStage> stages = new ArrayList<>();
    List<String> parts = new ArrayList<>();
    stages.add(parser(encoding));
    if (!encoding.numbers().isEmpty()) {
      parts.add(Encoding.NUMBERS_NAME);
    }
    int categories = encoding.categories().size();
    if (categories > 0) {
      // Any other value gets the last index, and the encoder drops the last indicator.
      String[][] levels =
          encoding.categories().stream()
              .map(category -> category.levels().toArray(String[]::new))
              .toArray(String[][]::new);
      String[] indices = names(categories, i -> "prestoml_index_" + i);
      String[] indicators = names(categories, i -> "prestoml_indicators_" + i);
      stages.add(
          new StringIndexerModel(levels)
              .setInputCols(names(categories, Encoding::levelName))
              .setOutputCols(indices)
              .setHandleInvalid("keep"));
      stages.add(new OneHotEncoder().setInputCols(indices).setOutputCols(indicators));
      parts.addAll(List.of(indicators));
    }
    if (encoding.buckets() > 0) {
      stages.add(
          new FeatureHasher()
              .setInputCols(names(encoding.hashed().size(), Encoding::hashName))
              .setNumFeatures(encoding.buckets())
              .setOutputCol("prestoml_buckets"));
      parts.add("prestoml_buckets");
    }
    stages.add(
        new VectorAssembler()
            .setInputCols(parts.toArray(String[]::new))
            .setOutputCol(TablePipeline.FEATURES));
    return List.of(
        new Pipeline().setStages(stages.toArray(PipelineStage[]::new)).fit(table).stages());
  }

  static ColumnParser parser(Encoding encoding) {
    ColumnParser parser = new ColumnParser();
    parser.set(parser.encoding(), Json.GSON.toJson(encoding));
    return parser;
  }

  /** The table's own columns, then the features column without its bulky metadata. */
  public static Dataset<Row> apply(List<Transformer> stages, Dataset<Row> table) {
    Dataset<Row> encoded = table;
    for (Transformer stage : stages) {
      encoded = stage.transform(encoded);
    }
    Column features =
        col(TablePipeline.FEATURES)
            .as(
                TablePipeline.FEATURES,
                new MetadataBuilder().putBoolean("assembled", true).build());
    return encoded.select(
        Stream.concat(Arrays.stream(table.columns()).map(Schemas::column), Stream.of(features))
            .toArray(Column[]::new));
  }

  private static String[] names(int count, IntFunction<String> name) {
    return IntStream.range(0, count).mapToObj(name).toArray(String[]::new);
  }
}
