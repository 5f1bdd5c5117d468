package prestoml.workflow;

import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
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
import prestoml.feature.FeatureMap;
import prestoml.format.PortableModel;
import prestoml.format.SavedDomain;
import prestoml.format.SavedEncoding;
import prestoml.model.ModelData;
import prestoml.model.Predictor;
import prestoml.model.ScoringModel;
import prestoml.model.TrainingDomain;
import prestoml.spark.ml.Stages;
import prestoml.spark.sql.Schemas;
import prestoml.transform.WorkingColumns;
import prestoml.util.Json;

/**
 * The paper's model of a table. It is saved as a Spark PipelineModel of the labeller, the column
 * parser and the PRESTO model.
 */
public record TablePipeline(
    OutcomeColumns outcome, FeatureMap encoding, TrainingDomain seen, PrestoModel model) {

  static TablePipeline of(FunnelLabeler labeler, ColumnParser parser, PrestoModel model) {
    TrainingDomain seen =
        Stages.column(parser, parser.seen())
            .map(json -> Json.guarded(Json.read(json, SavedDomain.class)::toLive))
            .orElse(TrainingDomain.UNKNOWN);
    return new TablePipeline(
        labeler.outcome(),
        SavedEncoding.fromJson(parser.getOrDefault(parser.encoding())),
        seen,
        model);
  }

  TableModel forScoring() {
    ModelData data = model.data();
    Predictor predictor = new Predictor(data.boundaries(), data.link());
    return new TableModel(
        new ScoringModel(data.stages(), encoding, predictor, null, Map.of()),
        seen.of(encoding),
        outcome,
        Optional.empty());
  }

  /**
   * Saves the pipeline, whose outputs get Spark's usual names unless the table has columns of those
   * names.
   */
  public void save(Path path, Dataset<Row> table) throws IOException {
    PrestoModel saved = model.copy(ParamMap.empty());
    avoidClashes(saved, table.schema());
    ColumnParser parser = parser(encoding);
    parser.set(parser.seen(), Json.GSON.toJson(SavedDomain.of(seen)));
    new Pipeline()
        .setStages(new PipelineStage[] {labeler(), parser, saved})
        .fit(table)
        .write()
        .save(path.toString());
  }

  private FunnelLabeler labeler() {
    FunnelLabeler labeler =
        new FunnelLabeler().setLabelCol(WorkingColumns.LABEL).setWeightCol(WorkingColumns.WEIGHT);
    outcome.weight().ifPresent(labeler::setInputWeightCol);
    if (outcome.strict()) {
      labeler.setStrict(true);
    }
    if (outcome.empty() != OutcomeColumns.Empty.AUTO) {
      labeler.setEmptyOutcome(outcome.empty().name().toLowerCase(Locale.ROOT));
    }
    String[] columns = outcome.columns().toArray(String[]::new);
    return switch (outcome.kind()) {
      case LABEL ->
          labeler.setStageCol(columns[0]).setStageOrder(outcome.order().toArray(String[]::new));
      case FLAGS -> labeler.setFlagCols(columns);
      case COUNTS -> labeler.setCountCols(columns);
    };
  }

  /** Renames the outputs whose usual names the table has taken. */
  public static void avoidClashes(OutputParams stage, StructType schema) {
    for (Param<String> output :
        List.of(
            stage.probabilityCol(),
            stage.reachProbabilityCol(),
            stage.rawPredictionCol(),
            stage.predictionCol())) {
      if (Schemas.find(schema, stage.getOrDefault(output)).isPresent()) {
        stage.set(output, WorkingColumns.PREFIX + stage.getOrDefault(output));
      }
    }
  }

  private static ColumnParser parser(FeatureMap encoding) {
    ColumnParser parser = new ColumnParser();
    parser.set(parser.encoding(), Json.GSON.toJson(SavedEncoding.of(encoding)));
    parser.set(parser.outputCol(), WorkingColumns.FEATURES);
    return parser;
  }

  /** The table's own columns, then {@link WorkingColumns#FEATURES}. */
  public static Dataset<Row> encode(FeatureMap encoding, Dataset<Row> table) {
    return parser(encoding).transform(table);
  }

  /** The JSON model, with the encoding that lets it score raw records. */
  public String toJson() {
    return PortableModel.of(model.data(), encoding).toJson();
  }
}
