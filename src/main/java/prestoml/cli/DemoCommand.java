package prestoml.cli;

import static org.apache.spark.sql.functions.col;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import prestoml.FunnelClassifier;
import prestoml.FunnelModel;
import prestoml.PrestoModel;
import prestoml.comparison.Contest;
import prestoml.comparison.LearnedRival;
import prestoml.comparison.PrestoRival;
import prestoml.comparison.Rival;
import prestoml.comparison.Rivals;
import prestoml.data.Table;
import prestoml.simulation.ClickLog;
import prestoml.simulation.Simulations;
import prestoml.spark.ml.Staged;
import prestoml.train.FunnelSpec;
import prestoml.workflow.EncodedTable;
import prestoml.workflow.TablePipeline;

@Command(
    name = "demo",
    description =
        "Simulates a click log, trains a model on it, and compares that with the paper's model and with logistic regressions on new rows.",
    footer = "  prestoml demo --report demo.html")
final class DemoCommand extends SparkCommand {
  private static final long TRAINING_ROWS = 50_000;
  private static final long HELD_OUT_ROWS = 100_000;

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
      FunnelClassifier classifier =
          new FunnelClassifier()
              .setStageCol("stage")
              .setStageOrder(ClickLog.STAGES.toArray(String[]::new))
              .setDropCols("impression_id", "user_id", "time");
      Table log =
          Table.of(
              "a simulated click log", Simulations.clickLog(session.spark(), TRAINING_ROWS, seed));
      FunnelModel learned = classifier.fitTable(log, Long.MAX_VALUE, session::tell);
      session.print(learned.summary().overview());
      compare(log, classifier.spec(), learned);
      if (report.isPresent()) {
        report.get().write(learned.toHtml("A simulated click log"));
      }
      outputs.commit();
    }
  }

  private void compare(Table log, FunnelSpec spec, FunnelModel learned) {
    try (EncodedTable funnel = EncodedTable.read(log, spec, false)) {
      Rival.Rows training = new Rival.Rows(log, funnel.forTraining(funnel.encoded(), 1, seed));
      PrestoModel presto = EncodedTable.fit(EncodedTable.classifier(), training.labelled());

      List<Rival> rivals = Rivals.all(funnel, EncodedTable.classifier(), false);
      Contest contest = new Contest(funnel, rivals, session::progress);
      Dataset<Row> heldOut =
          TablePipeline.encode(
                  funnel.encoding(), Simulations.clickLog(session.spark(), HELD_OUT_ROWS, seed + 1))
              .withColumn(Contest.CLUSTER, col("impression_id"));
      contest.play(
          training,
          heldOut,
          Map.of(
              rivals.get(0).name(),
              LearnedRival.scoring(learned.fitted()),
              rivals.get(1).name(),
              PrestoRival.scoring(presto)));
      session.tell(contest.standings(1));
    }
  }
}
