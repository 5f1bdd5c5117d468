package prestoml.cli;

import static org.apache.spark.sql.functions.col;

import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import prestoml.FunnelClassifier;
import prestoml.FunnelModel;
import prestoml.PrestoClassifier;
import prestoml.comparison.Contest;
import prestoml.comparison.LearnedRival;
import prestoml.comparison.LogisticRival;
import prestoml.comparison.PrestoRival;
import prestoml.comparison.Rival;
import prestoml.comparison.Standings;
import prestoml.data.Table;
import prestoml.report.TextTable;
import prestoml.simulation.ClickLog;
import prestoml.simulation.Simulations;
import prestoml.spark.ml.Staged;
import prestoml.train.FunnelSpec;
import prestoml.util.Progress;
import prestoml.util.Text;
import prestoml.workflow.EncodedTable;
import prestoml.workflow.TablePipeline;
import prestoml.workflow.WorkingPresto;

@Command(
    name = "demo",
    description =
        "Simulates a click log, trains a model on it, compares that with its rivals on new rows, and writes a report.",
    footer = "  prestoml demo --report demo.html")
final class DemoCommand extends SparkCommand {
  private static final long TRAINING_ROWS = 50_000;
  private static final long HELD_OUT_ROWS = 100_000;

  @Option(names = "--seed", paramLabel = "N", description = "Default: 1.")
  long seed = 1;

  @Option(
      names = "--report",
      paramLabel = "FILE.html",
      description = "Default: in a new temporary folder.")
  String reportPath;

  @Option(names = "--overwrite", description = "Replace the report if it exists.")
  boolean overwrite;

  @Override
  void execute() throws IOException {
    session.showDetail(verbose);
    try (Outputs outputs = new Outputs(session, overwrite, Optional.empty())) {
      Staged report =
          outputs.add(
              reportPath != null
                  ? reportPath
                  : "file:" + Files.createTempDirectory("prestoml-demo").resolve("report.html"));
      session.progress(
          Text.format(
              "training on %,d simulated ad impressions: %s",
              TRAINING_ROWS, String.join(" > ", ClickLog.STAGES)));
      FunnelClassifier classifier =
          new FunnelClassifier()
              .setStageCol("stage")
              .setStageOrder(ClickLog.STAGES.toArray(String[]::new))
              .setDropCols("impression_id", "user_id", "time");
      Table log =
          Table.of(
              "a simulated click log", Simulations.clickLog(session.spark(), TRAINING_ROWS, seed));
      FunnelModel model = classifier.fitTable(log, Long.MAX_VALUE, unused -> {});
      report.write(model.toHtml("A simulated click log"));
      Standings standings = compare(log, classifier.spec(), model);
      session.print(
          Text.format(
              """

          Who buys? Scores on %,d new impressions, of which %s led to a purchase:
          %s
          The log loss is saved against giving every row the same chance.
          'prestoml train' is the default: it learns curves, and scales to many levels.
          'prestoml fit' is the paper's linear PRESTO. The last two are Spark's
          LogisticRegression, of each step in turn and of the last stage alone.""",
              HELD_OUT_ROWS, TextTable.count(standings.events()), standings.brief()));
      outputs.commit();
    }
    session
        .out()
        .println(
            """
        Open that report in a browser. Next, read docs/getting-started.md, or train on a file:
          bin/prestoml simulate --output try.csv
          bin/prestoml train try.csv --label stage --order saw,clicked,carted,bought \\
            --group-col user_id --model try""");
  }

  private Standings compare(Table log, FunnelSpec spec, FunnelModel model) {
    try (EncodedTable funnel = EncodedTable.read(log, spec, false)) {
      PrestoClassifier presto = WorkingPresto.classifier();
      List<Rival> rivals =
          List.of(
              new LearnedRival("prestoml train", spec),
              new PrestoRival("prestoml fit", presto, ClickLog.STAGES.size(), false),
              new LogisticRival(funnel, presto, false),
              new LogisticRival(funnel, presto, true));
      Contest contest = new Contest(funnel, rivals, Progress.SILENT);
      session.progress("fitting three rivals to the same rows");
      Dataset<Row> heldOut = Simulations.clickLog(session.spark(), HELD_OUT_ROWS, seed + 1);
      contest.play(
          new Rival.Rows(log, funnel.forTraining(funnel.encoded(), 1, seed)),
          TablePipeline.encode(funnel.encoding(), heldOut)
              .withColumn(Contest.CLUSTER, col("impression_id")),
          Map.of("prestoml train", LearnedRival.scoring(model.fitted())));
      return contest.standings(1);
    }
  }
}
