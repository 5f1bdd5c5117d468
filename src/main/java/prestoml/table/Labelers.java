package prestoml.table;

import java.util.List;
import java.util.Locale;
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

  /** The outcome that a saved labeller reads. */
  public static OutcomeColumns outcome(FunnelLabeler labeler) {
    Optional<String> weight = Stages.column(labeler, labeler.inputWeightCol());
    boolean flags = labeler.isDefined(labeler.flagCols());
    boolean counts = labeler.isDefined(labeler.countCols());
    return new OutcomeColumns(
        flags
            ? OutcomeColumns.Kind.FLAGS
            : counts ? OutcomeColumns.Kind.COUNTS : OutcomeColumns.Kind.LABEL,
        flags || counts
            ? List.of(flags ? labeler.getFlagCols() : labeler.getCountCols())
            : List.of(labeler.getStageCol()),
        flags || counts ? List.of() : List.of(labeler.getStageOrder()),
        weight,
        labeler.getStrict(),
        OutcomeColumns.Empty.valueOf(labeler.getEmptyOutcome().toUpperCase(Locale.ROOT)),
        OutcomeColumns.Totals.AUTO);
  }
}
