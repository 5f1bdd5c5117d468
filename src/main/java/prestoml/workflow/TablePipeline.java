package prestoml.workflow;

import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.hadoop.fs.Path;
import org.apache.spark.ml.Pipeline;
import org.apache.spark.ml.PipelineStage;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.StructType;
import prestoml.ColumnParser;
import prestoml.FunnelLabeler;
import prestoml.OutputParams;
import prestoml.PrestoModel;
import prestoml.data.label.OutcomeColumns;
import prestoml.data.profile.ScoringChecks;
import prestoml.feature.Encoding;
import prestoml.format.PortableModel;
import prestoml.model.SeenLevels;
import prestoml.model.TrainingDomain;
import prestoml.spark.sql.Schemas;
import prestoml.util.Json;

/**
 * A model of a table, as the command line saves it: a Spark PipelineModel of the labeller, the
 * column parser and the PRESTO model.
 */
public record TablePipeline(
    FunnelLabeler labeler, Encoding encoding, TrainingDomain seen, PrestoModel model)
    implements TableModel {
  public static final String LABEL = "prestoml_label";
  public static final String WEIGHT = "prestoml_weight";
  public static final String FEATURES = "prestoml_features";
  public static final String PROBABILITY = "prestoml_probability";
  public static final String REACH = "prestoml_reach";

  /**
   * Saves the pipeline, whose outputs get Spark's usual names unless the table has columns of those
   * names.
   */
  public void save(Path path, Dataset<Row> table) throws IOException {
    PrestoModel saved = model.copy(ParamMap.empty());
    avoidClashes(saved, table.schema());
    ColumnParser parser = parser(encoding);
    parser.set(parser.seen(), Json.GSON.toJson(seen));
    new Pipeline()
        .setStages(new PipelineStage[] {labeler, parser, saved})
        .fit(table)
        .write()
        .save(path.toString());
  }

  static void avoidClashes(OutputParams stage, StructType schema) {
    for (Param<String> output :
        List.of(
            stage.probabilityCol(),
            stage.reachProbabilityCol(),
            stage.rawPredictionCol(),
            stage.predictionCol())) {
      if (Schemas.find(schema, stage.getOrDefault(output)).isPresent()) {
        stage.set(output, "prestoml_" + stage.getOrDefault(output));
      }
    }
  }

  private static ColumnParser parser(Encoding encoding) {
    ColumnParser parser = new ColumnParser();
    parser.set(parser.encoding(), Json.GSON.toJson(encoding));
    parser.set(parser.outputCol(), FEATURES);
    return parser;
  }

  /** The table's own columns, then {@link #FEATURES}. */
  public static Dataset<Row> encode(Encoding encoding, Dataset<Row> table) {
    return parser(encoding).transform(table);
  }

  /** The JSON model, with the encoding that lets it score raw records. */
  public String toJson() {
    return PortableModel.fromJson(model.toJson()).with(encoding).toJson();
  }

  @Override
  public List<String> stages() {
    return List.of(model.stageNames());
  }

  @Override
  public List<String> columns() {
    return encoding.columns();
  }

  @Override
  public OutcomeColumns outcome() {
    return labeler.outcome();
  }

  /** The encoding that reads numbers as another table writes them. */
  private Encoding adaptedTo(ScoringChecks rows) {
    List<Encoding.Numeric> numbers = new ArrayList<>();
    for (Encoding.Numeric number : encoding.numbers()) {
      boolean decimalComma = rows.checkNumbers(number.column(), number.decimalComma());
      double[] range = seen.ranges().get(number.column());
      if (range != null) {
        rows.warnOfRange(number.column(), decimalComma, range[0], range[1]);
      }
      numbers.add(
          new Encoding.Numeric(
              number.column(), decimalComma, number.fill(), number.flagsMissing()));
      if (!number.flagsMissing()) {
        rows.warnOfMissing(number.column(), "mean");
      }
    }
    rows.warnOfUnseen();
    return new Encoding(
        numbers,
        encoding.categories(),
        encoding.hashed(),
        encoding.buckets(),
        encoding.sources(),
        rows.adaptOffset(encoding.offset()));
  }

  @Override
  public Map<String, SeenLevels> levels() {
    Map<String, SeenLevels> known = new LinkedHashMap<>();
    for (Encoding.Category category : encoding.categories()) {
      known.put(
          category.column(),
          SeenLevels.of(
              encoding.source(category.column()),
              Stream.concat(category.levels().stream(), Stream.ofNullable(category.baseline()))
                  .toList()));
    }
    if (seen.hashed() != null) {
      encoding
          .hashed()
          .forEach(column -> known.put(column, seen.hashed().of(encoding.source(column))));
    }
    return known;
  }

  @Override
  public Dataset<Row> score(Dataset<Row> rows, ScoringChecks checks) {
    return score(model, encode(adaptedTo(checks), rows), PROBABILITY, REACH)
        .drop(FEATURES, Encoding.OFFSET_NAME);
  }

  /** Adds just these two outputs to rows that have their features. An empty name leaves one out. */
  public static Dataset<Row> score(
      PrestoModel model, Dataset<Row> encoded, String probabilityCol, String reachCol) {
    return model
        .copy(ParamMap.empty())
        .setProbabilityCol(probabilityCol)
        .setReachProbabilityCol(reachCol)
        .setRawPredictionCol("")
        .setPredictionCol("")
        .transform(encoded);
  }
}
