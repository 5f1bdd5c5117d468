package prestoml.workflow;

import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Consumer;
import prestoml.FunnelModel;
import prestoml.data.Table;
import prestoml.data.label.OutcomeColumns;
import prestoml.data.profile.ScoringChecks;
import prestoml.feature.Domain;
import prestoml.model.FunnelData;
import prestoml.model.ScoringModel;
import prestoml.monitor.Monitor;
import prestoml.parse.Cells;
import prestoml.spark.sql.Schemas;
import prestoml.transform.FlatColumns;
import prestoml.transform.RowScorer;
import prestoml.util.BadInputException;

/**
 * A model that a command saved, from {@code train} or from {@code fit}.
 *
 * @param domains what it saw in training
 * @param outcome the columns that it was fitted against
 * @param trained empty for a model from {@code fit}
 */
public record TableModel(
    ScoringModel scoring,
    List<Domain> domains,
    OutcomeColumns outcome,
    Optional<FunnelModel> trained) {
  /** Without any intervals or explanation that it was saved to add. */
  static TableModel of(FunnelModel model) {
    model.clear(model.intervalLevel()).clear(model.explanationCol()).clear(model.currentStageCol());
    ScoringModel scoring = model.fitted().scoringModel(false);
    return new TableModel(
        scoring, scoring.features().domains(), model.outcome(), Optional.of(model));
  }

  public List<String> stages() {
    return scoring.stages();
  }

  /** The columns that it reads. */
  public List<String> columns() {
    return scoring.features().columns();
  }

  /** The funnel model. For the paper's, an error in which {@code lack} follows "it". */
  public FunnelModel funnel(String lack) {
    return trained.orElseThrow(
        () ->
            new BadInputException(
                "The model is from 'prestoml fit', so it %s. Use one from 'prestoml train'.",
                lack));
  }

  /** As it is judged on new rows. */
  public Monitor monitor() {
    return trained
        .map(FunnelModel::monitor)
        .orElseGet(
            () ->
                new Monitor(
                    scoring,
                    domains,
                    outcome,
                    Optional.empty(),
                    Optional.empty(),
                    Optional.empty()));
  }

  /** Reads a table once, to check its cells. */
  ScoringChecks check(Table table, Consumer<String> warn) {
    return ScoringChecks.read(table, columns(), domains, warn);
  }

  /** Its probabilities, with any intervals at this level, and any explanation of this stage. */
  public FlatColumns outputs(OptionalDouble interval, Optional<String> explained) {
    if (interval.isEmpty() && explained.isEmpty()) {
      return new FlatColumns(RowScorer.of(scoring), 0);
    }
    FunnelData data = funnel("has no intervals or explanations").fitted();
    List<String> later = stages().subList(1, stages().size());
    int boundary = explained.map(later::indexOf).orElse(0);
    if (boundary < 0) {
      throw new BadInputException(
          "The stage to explain must be one of %s, not %s.",
          Schemas.list(later), Cells.quote(explained.get()));
    }
    return new FlatColumns(RowScorer.of(data, interval, explained.isPresent()), boundary);
  }
}
