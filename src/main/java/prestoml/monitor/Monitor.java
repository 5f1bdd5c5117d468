package prestoml.monitor;

import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import prestoml.data.Table;
import prestoml.data.label.OutcomeColumns;
import prestoml.feature.Domain;
import prestoml.model.FunnelData;
import prestoml.model.ScoringModel;
import prestoml.report.Drift;
import prestoml.report.Evaluation;
import prestoml.report.FunnelReport;
import prestoml.report.ReportPage;
import prestoml.util.BadInputException;

/**
 * A fitted model, with all that is needed to judge it on new rows.
 *
 * @param domains what it saw in training
 * @param outcome where a table has its outcome, with the model's stages
 * @param data empty for the paper's model
 * @param group the column whose equal values mark rows that are not independent, if the table has
 *     it
 * @param time the column that says when the rows happened, if that is known
 */
public record Monitor(
    ScoringModel scoring,
    List<Domain> domains,
    OutcomeColumns outcome,
    Optional<FunnelData> data,
    Optional<String> group,
    Optional<String> time) {
  /**
   * What an evaluation is to tell beyond the figures of all the rows.
   *
   * @param by a column, or day, week or month
   * @param against columns that hold rivals' chances of the last stage
   */
  public record Request(Optional<String> by, List<String> against) {
    public Request {
      BadInputException.require(
          !against.contains(Evaluation.MODEL),
          "A rival's column cannot be called 'model', as the model's own scores are. Rename it.");
      against = against.stream().distinct().toList();
    }

    public boolean isPlain() {
      return by.isEmpty() && against.isEmpty();
    }
  }

  /** All that a report tells of new rows. Either part may be null. */
  public record Findings(Evaluation evaluation, Drift drift) {}

  public Monitor with(
      OutcomeColumns otherOutcome, Optional<String> otherGroup, Optional<String> otherTime) {
    return new Monitor(scoring, domains, otherOutcome, data, otherGroup, otherTime);
  }

  public Evaluation evaluate(Table table, Request request, Consumer<String> warn) {
    try (NewRows rows = NewRows.toEvaluate(this, table, request, warn)) {
      return new Evaluator(this, rows, request, warn).evaluate(false);
    }
  }

  public Drift drift(Table table, Consumer<String> warn) {
    try (NewRows rows = NewRows.toCompare(this, table, warn)) {
      return new DriftDetector(this, rows, warn).detect();
    }
  }

  /** The evaluation, with the rates over time, and the drift, from one read of the table. */
  public Findings review(Table table, Request request, Consumer<String> warn) {
    try (NewRows rows = NewRows.toEvaluate(this, table, request, warn)) {
      return new Findings(
          new Evaluator(this, rows, request, warn).evaluate(true),
          new DriftDetector(this, rows, unused -> {}).detect());
    }
  }

  public boolean hasOutcome(Table table) {
    return outcome.isIn(table.data().schema());
  }

  /** The report, as one page. Of the paper's model it has only the findings. */
  public String html(String title, Findings findings) {
    return ReportPage.of(
            title,
            scoring.stages(),
            data.map(own -> new FunnelReport(own).model()).orElse(null),
            findings.evaluation,
            findings.drift)
        .toHtml();
  }
}
