package prestoml.cli;

import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.storage.StorageLevel;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import prestoml.FunnelLabeler;
import prestoml.columns.OutcomeColumns;
import prestoml.columns.Profile;
import prestoml.files.Source;
import prestoml.metrics.Scores;
import prestoml.report.TextTable;
import prestoml.scoring.Ranking;
import prestoml.table.Labelers;
import prestoml.table.TablePipeline;

@Command(
    name = "evaluate",
    description = "Scores a model on a table that has its outcome columns.",
    footer = "  prestoml evaluate holdout.csv --model m")
final class EvaluateCommand extends SparkCommand {
  @Mixin InputFlags input;

  @Mixin ModelFlag model;

  @Override
  void execute() throws IOException {

    Source source = input.source(session);
    TablePipeline saved = model.load(session);
    OutcomeColumns outcome = Labelers.outcome(saved.labeler());
    List<String> columns =
        Stream.concat(outcome.roles().keySet().stream(), saved.encoding().columns().stream())
            .toList();
    Profile profile = new Profile(input.read(session, source, columns), columns);
    FunnelLabeler labeler = Labelers.of(outcome.checked(profile));
    Dataset<Row> rows = outcome.numeric(profile);
    OutcomeColumns.unnested(
            outcome.kind() == OutcomeColumns.Kind.LABEL ? 0 : labeler.countUnnestedRows(rows),
            profile.table())
        .ifPresent(session::warn);
    Dataset<Row> scored =
        labeler
            .transform(saved.adaptedTo(profile, session::warn).score(rows))
            .select(TablePipeline.PROBABILITY, TablePipeline.LABEL, TablePipeline.WEIGHT)
            .persist(StorageLevel.MEMORY_AND_DISK());

    Scores scores = Funnel.scores(scored);
    String[] stages = saved.model().stageNames();
    List<Scores.Means> byStage = scores.meansAfterFirst(stages.length);
    Scores.Means all = byStage.get(0);
    session.print(
        String.format(
            Locale.ROOT,
            "%,d rows, weight %s. Over all stages: log loss %s, Brier score %s.",
            profile.rows(),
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

    for (int stage = 1; stage < stages.length; stage++) {
      Scores.Means means = byStage.get(stage - 1);
      Ranking ranking = scores.ranking(stage);
      table.add(
          stages[stage],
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
    scored.unpersist();
  }
}
