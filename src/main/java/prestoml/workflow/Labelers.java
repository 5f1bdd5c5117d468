package prestoml.workflow;

import java.util.Locale;
import prestoml.FunnelLabeler;
import prestoml.OutcomeParams;
import prestoml.data.label.OutcomeColumns;

/** Gives a table's outcome to a stage, as its Params. */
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
}
