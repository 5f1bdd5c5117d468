package prestoml.workflow;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.StructType;
import prestoml.FunnelClassifier;
import prestoml.FunnelModel;
import prestoml.data.FeatureChoice;
import prestoml.data.Hints;
import prestoml.data.Role;
import prestoml.data.label.OutcomeColumns;
import prestoml.data.profile.ScoringChecks;
import prestoml.model.SeenLevels;
import prestoml.util.BadInputException;

/** A {@link FunnelModel} as the commands use it. */
public record TrainedModel(FunnelModel model) implements TableModel {
  @Override
  public List<String> stages() {
    return List.of(model.stageNames());
  }

  @Override
  public List<String> columns() {
    return List.of(model.inputColumns());
  }

  @Override
  public Map<String, SeenLevels> levels() {
    Map<String, SeenLevels> known = new LinkedHashMap<>();
    model.layout().categories().stream()
        .filter(category -> category.reader().part() == null)
        .forEach(
            category ->
                known.put(category.name(), SeenLevels.of(category.reader(), category.levels())));
    return known;
  }

  @Override
  public OutcomeColumns outcome() {
    return model.outcome();
  }

  /** The funnel model. For the paper's, an error in which {@code lack} follows "it". */
  public static FunnelModel require(TableModel saved, String lack) {
    if (saved instanceof TrainedModel trained) {
      return trained.model;
    }
    throw new BadInputException(
        "The model is from 'prestoml fit', so it " + lack + ". Use one from 'prestoml train'.");
  }

  /** Without any intervals or explanation that it was saved to add. */
  static TrainedModel plain(FunnelModel model) {
    model.clear(model.intervalLevel()).clear(model.explanationCol());
    return new TrainedModel(model);
  }

  boolean needsVectors() {
    return !model.layout().vectors().isEmpty()
        || model.layout().amounts().stream().anyMatch(amount -> amount.source().vectorSize() > 0);
  }

  @Override
  public Dataset<Row> score(Dataset<Row> rows, ScoringChecks checks) {
    return score(model.adaptedTo(checks), rows, TablePipeline.PROBABILITY, TablePipeline.REACH);
  }

  /** Adds just these two outputs. An empty name leaves one out. */
  public static Dataset<Row> score(
      FunnelModel model, Dataset<Row> rows, String probabilityCol, String reachCol) {
    return model
        .copy(ParamMap.empty())
        .setProbabilityCol(probabilityCol)
        .setReachProbabilityCol(reachCol)
        .setRawPredictionCol("")
        .setPredictionCol("")
        .transform(rows);
  }

  /**
   * The classifier for a table's outcome and features. Its outputs get Spark's usual names unless
   * the table has columns of those names.
   */
  public static FunnelClassifier classifier(
      StructType schema, OutcomeColumns outcome, FeatureChoice choice) {
    FunnelClassifier classifier = new FunnelClassifier();
    Labelers.setOutcome(classifier, outcome);
    outcome.weight().ifPresent(classifier::setWeightCol);
    List<String> drop = new ArrayList<>(choice.drop());
    choice
        .reserved()
        .forEach(
            (column, role) -> {
              if (role == Role.GROUP) {
                classifier.setGroupCol(column);
              } else if (role == Role.OFFSET) {
                classifier.setOffsetCol(column);
              } else if (choice.features().isEmpty()
                  && !outcome.roles().containsKey(column)
                  && !drop.contains(column)) {
                drop.add(column);
              }
            });
    TablePipeline.avoidClashes(classifier, schema);
    if (outcome.totals() != OutcomeColumns.Totals.AUTO) {
      classifier.setTotals(outcome.totals().name().toLowerCase(Locale.ROOT));
    }
    Hints hints = choice.hints();
    if (!hints.equals(Hints.NONE)) {
      classifier
          .setNumericCols(distinct(hints.numeric()))
          .setDateCols(distinct(hints.dates()))
          .setLiteralCols(distinct(hints.literal()))
          .setIgnoreCaseCols(distinct(hints.ignoreCase()));
    }
    return classifier
        .setFeatureCols(distinct(choice.features()))
        .setDropCols(distinct(drop))
        .setCategoricalCols(distinct(choice.categorical()));
  }

  private static String[] distinct(List<String> names) {
    return names.stream().distinct().toArray(String[]::new);
  }
}
