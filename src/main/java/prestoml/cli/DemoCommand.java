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
import prestoml.report.HtmlReport;
import prestoml.report.Story;
import prestoml.simulation.ClickLog;
import prestoml.simulation.Simulations;
import prestoml.storage.Staged;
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
      Funnel funnel =
          Funnel.read(
              Table.of(
                  "a simulated click log",
                  Simulations.clickLog(session.spark(), TRAINING_ROWS, seed)),
              outcome,
              choice,
              false);
      session.tell(funnel.reading());
      Dataset<Row> heldOut =
          funnel
              .labeler()
              .transform(
                  TablePipeline.encode(
                      funnel.encoding(),
                      Simulations.clickLog(session.spark(), HELD_OUT_ROWS, seed + 1)))
              .select(
                  col("impression_id").as(Contest.CLUSTER),
                  col(TablePipeline.FEATURES),
                  col(TablePipeline.LABEL),
                  col(TablePipeline.WEIGHT))
              .cache();

      Contest contest = new Contest(session, Funnel.classifier(), false, ClickLog.STAGES.size());
      PrestoModel model = contest.play(funnel.forTraining(funnel.encoded(), 1, seed), heldOut);
      Story story = funnel.story("A simulated click log", model, funnel.labelled());
      session.print("Model: " + story.fitSentence());
      session.print(
          String.format(
              Locale.ROOT,
              "On %,d new rows%n%s",
              HELD_OUT_ROWS,
              funnel.story("", model, heldOut).rates()));
      session.print(story.effectsText());
      contest.announce(ClickLog.STAGES.get(ClickLog.STAGES.size() - 1));
      if (report.isPresent()) {
        report.get().write(HtmlReport.render(story));
      }
      outputs.commit();
      heldOut.unpersist();
      funnel.encoded().unpersist();
    }
  }
}
