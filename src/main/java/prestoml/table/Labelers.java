package prestoml.table;

import java.util.List;
import java.util.Optional;
import prestoml.FunnelLabeler;
import prestoml.OutcomeParams;
import prestoml.columns.OutcomeColumns;
import prestoml.storage.Stages;

/** Between a table's outcome and the labeller that a saved pipeline holds. */
public final class Labelers {
  private Labelers() {}

  /** The labeller of a checked outcome. */
  public static FunnelLabeler of(OutcomeColumns outcome) {
    FunnelLabeler labeler =
        new FunnelLabeler().setLabelCol(TablePipeline.LABEL).setWeightCol(TablePipeline.WEIGHT);
    outcome.weight().ifPresent(labeler::setInputWeightCol);
    setOutcome(labeler, outcome);
    return labeler;
  }

  static void setOutcome(OutcomeParams stage, OutcomeColumns outcome) {
    String[] columns = outcome.columns().toArray(String[]::new);
    stage.set(stage.strict(), outcome.strict());
    switch (outcome.kind()) {
      case LABEL -> stage.set(stage.stageCol(), columns[0]);
      case FLAGS -> stage.set(stage.flagCols(), columns);
      case COUNTS -> stage.set(stage.countCols(), columns);
    }
    if (!outcome.order().isEmpty()) {
      stage.set(stage.stageOrder(), outcome.order().toArray(String[]::new));
    }
  }

  /** The outcome that a saved labeller reads. */
  public static OutcomeColumns outcome(FunnelLabeler labeler) {
    Optional<String> weight = Stages.column(labeler, labeler.inputWeightCol());
    if (labeler.isDefined(labeler.flagCols())) {
      return new OutcomeColumns(
          OutcomeColumns.Kind.FLAGS,
          List.of(labeler.getFlagCols()),
          List.of(),
          weight,
          labeler.getStrict());
    }
    return labeler.isDefined(labeler.countCols())
        ? new OutcomeColumns(
            OutcomeColumns.Kind.COUNTS,
            List.of(labeler.getCountCols()),
            List.of(),
            weight,
            labeler.getStrict())
        : new OutcomeColumns(
            OutcomeColumns.Kind.LABEL,
            List.of(labeler.getStageCol()),
            List.of(labeler.getStageOrder()),
            weight,
            labeler.getStrict());
  }
}
