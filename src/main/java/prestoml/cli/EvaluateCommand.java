package prestoml.cli;

import static prestoml.util.BadInputException.require;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import prestoml.data.Table;
import prestoml.data.label.OutcomeColumns;
import prestoml.events.JourneyPlan;
import prestoml.files.Input;
import prestoml.metrics.Scores;
import prestoml.model.Ranking;
import prestoml.report.TextTable;
import prestoml.spark.sql.Schemas;
import prestoml.util.Text;
import prestoml.workflow.Evaluation;
import prestoml.workflow.TableModel;

@Command(
    name = "evaluate",
    description = "Scores a model on a table that has its outcome columns.",
    footer = "  prestoml evaluate holdout.csv --model m")
final class EvaluateCommand extends ScoringCommand {
  @Mixin GuessFlags guesses;

  @Override
  void execute() throws IOException {

    Input source = input.find(session);
    TableModel saved = model.load(session);
    Optional<JourneyPlan> plan = plan(saved);
    OutcomeColumns outcome =
        guesses.applied(
            plan.map(own -> own.outcome(saved.outcome().weight())).orElse(saved.outcome()));
    require(
        outcome.cells().stages().size() == saved.stages().size(),
        "--order must have as many stages as the model: " + Schemas.list(saved.stages()) + ".");
    List<String> wanted =
        Stream.concat(outcome.roles().keySet().stream(), saved.columns().stream()).toList();
    Table table =
        input.read(session, source, plan.map(own -> own.withSources(wanted)).orElse(wanted));
    Evaluation scores =
        Evaluation.of(
            saved,
            outcome,
            plan.map(own -> JourneyFlags.assemble(session, own, table).table()).orElse(table),
            session::warn);
    Scores.Means all = scores.means().get(0);
    session.print(
        Text.format(
            "%,d {row|rows}, weight %s. Over all stages: log loss %s, Brier score %s.",
            scores.rows(),
            TextTable.count(all.weight()),
            TextTable.number(all.logLoss(), 6),
            TextTable.number(all.brier(), 6)));
    TextTable stages =
        new TextTable(
            "reached",
            "observed",
            "log loss",
            "relative",
            "predicted/observed",
            "ROC area",
            "PR area",
            "binned error");

    for (int stage = 1; stage < saved.stages().size(); stage++) {
      Scores.Means means = scores.means().get(stage - 1);
      Ranking ranking = scores.rankings().get(stage - 1);
      stages.add(
          saved.stages().get(stage),
          TextTable.percent(means.observed()),
          TextTable.number(means.stageLogLoss(), 6),
          TextTable.number(means.relativeLogLoss(), 4),
          TextTable.number(means.predictedOverObserved(), 4),
          TextTable.number(ranking.areaUnderRoc(), 4),
          TextTable.number(ranking.areaUnderPr(), 4),
          TextTable.number(ranking.binnedError(), 3));
    }
    session.print(stages);
    session.print(
        "'relative' is the log loss over that of always predicting the observed rate; below 1 is better than that.");
  }
}
