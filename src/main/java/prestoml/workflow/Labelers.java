package prestoml.workflow;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.apache.spark.sql.types.StructType;
import prestoml.FunnelClassifier;
import prestoml.FunnelLabeler;
import prestoml.OutcomeParams;
import prestoml.data.FeatureChoice;
import prestoml.data.Hints;
import prestoml.data.Role;
import prestoml.data.label.OutcomeColumns;
import prestoml.transform.WorkingColumns;

/** Gives a table's outcome to a stage, as its Params. */
public final class Labelers {
  private Labelers() {}

  /** The labeller of a checked outcome. */
  public static FunnelLabeler of(OutcomeColumns outcome) {
    FunnelLabeler labeler =
        new FunnelLabeler().setLabelCol(WorkingColumns.LABEL).setWeightCol(WorkingColumns.WEIGHT);
    outcome.weight().ifPresent(labeler::setInputWeightCol);
    setOutcome(labeler, outcome);
    return labeler;
  }

  static void setOutcome(OutcomeParams stage, OutcomeColumns outcome) {
    String[] columns = outcome.columns().toArray(String[]::new);
    if (outcome.strict()) {
      stage.set(stage.strict(), true);
    }
    if (outcome.empty() != OutcomeColumns.Empty.AUTO) {
      stage.set(stage.emptyOutcome(), outcome.empty().name().toLowerCase(Locale.ROOT));
    }
    switch (outcome.kind()) {
      case LABEL -> stage.set(stage.stageCol(), columns[0]);
      case FLAGS -> stage.set(stage.flagCols(), columns);
      case COUNTS -> stage.set(stage.countCols(), columns);
    }
    if (!outcome.order().isEmpty()) {
      stage.set(stage.stageOrder(), outcome.order().toArray(String[]::new));
    }
  }

  /**
   * The classifier for a table's outcome and features. Its outputs get Spark's usual names unless
   * the table has columns of those names.
   */
  public static FunnelClassifier classifier(
      StructType schema, OutcomeColumns outcome, FeatureChoice choice) {
    FunnelClassifier classifier = new FunnelClassifier();
    setOutcome(classifier, outcome);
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
