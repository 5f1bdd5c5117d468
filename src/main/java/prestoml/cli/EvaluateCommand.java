package prestoml.cli;

import java.io.IOException;
import java.util.Locale;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import prestoml.files.Input;
import prestoml.metrics.Scores;
import prestoml.report.TextTable;
import prestoml.scoring.Ranking;
import prestoml.table.Evaluation;
import prestoml.table.TableModel;

@Command(
    name = "evaluate",
    description = "Scores a model on a table that has its outcome columns.",
    footer = "  prestoml evaluate holdout.csv --model m")
final class EvaluateCommand extends SparkCommand {
  @Mixin InputFlags input;

  @Mixin ModelFlag model;

  @Override
  void execute() throws IOException {

    Input source = input.find(session);
    TableModel saved = model.load(session);
    Evaluation scores =
        Evaluation.of(saved, input.read(session, source, Evaluation.columns(saved)), session::warn);
    Scores.Means all = scores.means().get(0);
    session.print(
        String.format(
            Locale.ROOT,
            "%,d rows, weight %s. Over all stages: log loss %s, Brier score %s.",
            scores.rows(),
            TextTable.count(all.weight()),
            TextTable.number(all.logLoss(), 6),
            TextTable.number(all.brier(), 6)));
    TextTable table =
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
      table.add(
          saved.stages().get(stage),
          TextTable.percent(means.observed()),
          TextTable.number(means.stageLogLoss(), 6),
          TextTable.number(means.relativeLogLoss(), 4),
          TextTable.number(means.predictedOverObserved(), 4),
          TextTable.number(ranking.areaUnderRoc(), 4),
          TextTable.number(ranking.areaUnderPr(), 4),
          TextTable.number(ranking.binnedError(), 3));
    }
    session.print(table);
    session.print(
        "'relative' is the log loss over that of always predicting the observed rate; below 1 is better than that.");
  }
}
