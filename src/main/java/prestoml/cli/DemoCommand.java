package prestoml.cli;

import static org.apache.spark.sql.functions.col;

import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import prestoml.PrestoModel;
import prestoml.columns.FeatureChoice;
import prestoml.columns.OutcomeColumns;
import prestoml.columns.Table;
import prestoml.comparison.Contest;
import prestoml.comparison.PrestoRival;
import prestoml.comparison.Rival;
import prestoml.report.HtmlReport;
import prestoml.report.Story;
import prestoml.simulation.ClickLog;
import prestoml.simulation.Simulations;
import prestoml.storage.Staged;
import prestoml.table.Funnel;
import prestoml.table.LinearStory;
import prestoml.table.TablePipeline;

@Command(
    name = "demo",
    description =
        "Simulates a click log, tunes a model on it, and compares it with two baselines on new rows.",
    footer = "  prestoml demo --report demo.html")
final class DemoCommand extends SparkCommand {
  private static final long TRAINING_ROWS = 50_000;
  private static final long HELD_OUT_ROWS = 200_000;

  @Option(names = "--seed", paramLabel = "N", description = "Default: 1.")
  long seed = 1;

  @Option(names = "--report", paramLabel = "FILE.html", description = "Also write a report.")
  String reportPath;

  @Option(names = "--overwrite", description = "Replace the report if it exists.")
  boolean overwrite;

  @Override
  void execute() throws IOException {
    try (Outputs outputs = new Outputs(session, overwrite, Optional.empty())) {
      Optional<Staged> report = Optional.ofNullable(reportPath).map(outputs::add);
      session.progress("simulating a click log");
      OutcomeColumns outcome =
          new OutcomeColumns(
              OutcomeColumns.Kind.LABEL,
              List.of("stage"),
              ClickLog.STAGES,
              Optional.empty(),
              false);
      FeatureChoice choice =
          new FeatureChoice(
              List.of(), List.of("impression_id", "user_id", "time"), List.of(), outcome.roles());
      Table log =
          Table.of(
              "a simulated click log", Simulations.clickLog(session.spark(), TRAINING_ROWS, seed));
      try (Funnel funnel = Funnel.read(log, outcome, choice, false)) {
        session.tell(funnel.reading());
        Dataset<Row> heldOut =
            TablePipeline.encode(
                    funnel.encoding(),
                    Simulations.clickLog(session.spark(), HELD_OUT_ROWS, seed + 1))
                .withColumn(Contest.CLUSTER, col("impression_id"));
        Rival.Rows training = new Rival.Rows(log, funnel.forTraining(funnel.encoded(), 1, seed));
        PrestoModel model = Funnel.fit(Funnel.classifier(), training.labelled());
        LinearStory teller = funnel.teller(model);
        Story story =
            teller.story(
                "A simulated click log", funnel.reading().uses(), funnel.reading().warnings());
        session.print("Model: " + story.fit());
        session.print(
            String.format(
                Locale.ROOT,
                "On %,d new rows%n%s",
                HELD_OUT_ROWS,
                teller.rates(funnel.labeler().transform(heldOut))));
        session.print(story.effectsText());
        List<Rival> rivals =
            PrestoRival.withBaselines(Funnel.classifier(), false, ClickLog.STAGES.size());
        Contest contest = new Contest(funnel, rivals, session::progress);
        contest.score(
            List.of(
                (rows, column) -> TablePipeline.score(model, rows, column, ""),
                contest.fit(rivals.get(1), training),
                contest.fit(rivals.get(2), training)),
            heldOut);
        session.tell(contest.standings(1));
        if (report.isPresent()) {
          report.get().write(HtmlReport.render(story, teller.calibration(funnel.labelled())));
        }
      }
      outputs.commit();
    }
  }
}
