package prestoml.experiments;

import static org.apache.spark.sql.functions.col;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.functions;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import prestoml.PrestoClassifier;
import prestoml.comparison.Contest;
import prestoml.comparison.LearnedRival;
import prestoml.comparison.LogisticRival;
import prestoml.comparison.PrestoRival;
import prestoml.comparison.Rival;
import prestoml.comparison.Standings;
import prestoml.data.FeatureChoice;
import prestoml.data.Role;
import prestoml.data.Table;
import prestoml.data.label.OutcomeColumns;
import prestoml.files.Source;
import prestoml.testing.Processes;
import prestoml.testing.Sparks;
import prestoml.testing.Usual;
import prestoml.train.FunnelSpec;
import prestoml.transform.WorkingColumns;
import prestoml.util.Progress;
import prestoml.util.Text;
import prestoml.workflow.EncodedTable;
import prestoml.workflow.WorkingPresto;

/** Run by {@code bin/funnels}. */
@Command(
    name = "bin/funnels",
    mixinStandardHelpOptions = true,
    description =
        "Trains on each of parts 1, 2 and 3 of each table, scores all other rows, and prints the mean gain. With --later, trains on the earlier rows and scores the rest.")
public final class FunnelStudy implements Callable<Integer> {
  private static final List<Integer> PARTS = List.of(1, 2, 3);
  private static final String LIGHTGBM = "LightGBM cascade";

  @Parameters(
      arity = "1..*",
      paramLabel = "FILE",
      description =
          "Tables with the columns stage, part or time, and perhaps group. All others are features.")
  List<Path> files;

  @Option(names = "--lightgbm", description = "The command that prints LightGBM's gain for a file.")
  List<String> lightgbm = List.of();

  @Option(names = "--train-only", description = "Leave out the rivals.")
  boolean trainOnly;

  @Option(
      names = "--later",
      paramLabel = "QUANTILE",
      description = "Train on the rows up to this quantile of time, such as 0.7.")
  Double later;

  public static void main(String[] args) {
    System.exit(new CommandLine(new FunnelStudy()).execute(args));
  }

  @Override
  public Integer call() throws Exception {
    Map<String, List<double[]>> results = new LinkedHashMap<>();
    for (Path file : files) {
      figures(file.toString())
          .forEach(
              (name, own) -> results.computeIfAbsent(name, unused -> new ArrayList<>()).add(own));
      System.err.println(file.getFileName() + " is done");
    }
    List<String> header = new ArrayList<>(List.of("Gain"));
    files.forEach(file -> header.add(file.getFileName().toString().replaceFirst("\\..*", "")));
    header.add("Mean");
    System.out.println(Results.header(header.toArray(String[]::new)));
    results.forEach(
        (name, line) -> {
          List<String> cells = new ArrayList<>(List.of(name));
          line.forEach(
              own ->
                  cells.add(
                      own.length == 1
                          ? Text.format("%.2f", own[0])
                          : Text.format("%.2f (%.2f)", own[0], own[1])));
          cells.add(
              Text.format(
                  "%.2f", line.stream().mapToDouble(own -> own[0]).average().orElseThrow()));
          System.out.println(Results.row(cells.toArray()));
        });
    return 0;
  }

  /** By model, the gain, and for later rows the predicted over the observed events. */
  private Map<String, double[]> figures(String file) throws Exception {
    Map<String, double[]> figures = new LinkedHashMap<>();
    List<String> command = new ArrayList<>(lightgbm);
    command.add(file);
    if (later == null) {
      gains(file, !trainOnly).forEach((name, gain) -> figures.put(name, new double[] {gain}));
    } else {
      LaterRows ours = LaterRows.of(file, later);
      figures.put("learned", new double[] {ours.gain(), ours.ratio()});
      command.add(later.toString());
    }
    if (!trainOnly && !lightgbm.isEmpty()) {
      String printed = Processes.run(new ProcessBuilder(command)).succeeded().out();
      figures.put(
          LIGHTGBM,
          Stream.of(printed.strip().split(" ", -1)).mapToDouble(Double::parseDouble).toArray());
    }
    return figures;
  }

  /**
   * By model, the percent of the last stage's log loss saved against always predicting the training
   * rate.
   */
  public static Map<String, Double> gains(String file, boolean withRivals) throws IOException {
    Table table =
        Source.resolve(file, new Configuration())
            .open(Sparks.session(), List.of("stage", "part"), Usual.DETECT);
    OutcomeColumns outcome =
        new OutcomeColumns(
            OutcomeColumns.Kind.LABEL, List.of("stage"), List.of(), Optional.empty(), false);
    Map<String, Role> roles = outcome.roles();
    PrestoClassifier presto = WorkingPresto.classifier();
    if (List.of(table.data().columns()).contains("group")) {
      roles.put("group", Role.GROUP);
      presto.setGroupCol("group");
    }
    FeatureChoice choice = new FeatureChoice(List.of(), List.of("part"), List.of(), roles);
    Map<String, Double> gains = new LinkedHashMap<>();
    try (EncodedTable funnel = EncodedTable.read(table, new FunnelSpec(outcome, choice), false)) {
      List<Rival> rivals =
          List.of(
              new LearnedRival("learned", funnel.spec()),
              new PrestoRival("PRESTO", presto, funnel.stages().size(), false),
              new LogisticRival(funnel, presto, true),
              new LogisticRival(funnel, presto, false));
      for (int part : PARTS) {
        Column heldOut = col("part").notEqual(String.valueOf(part));
        Contest contest =
            new Contest(funnel, withRivals ? rivals : rivals.subList(0, 1), Progress.SILENT);
        contest.play(Contest.clustered(funnel, Optional.empty()), List.of(heldOut), 1, 0);
        Standings standings = contest.standings(0);
        standings.warnings().forEach(System.err::println);
        double rate =
            funnel
                .labelled()
                .filter(functions.not(heldOut))
                .select(
                    functions.avg(
                        col(WorkingColumns.LABEL)
                            .equalTo(funnel.stages().size() - 1)
                            .cast("double")))
                .first()
                .getDouble(0);
        for (Standings.Entry entry : standings.entries()) {
          double observed = entry.means().observed();
          double constant = -(observed * Math.log(rate) + (1 - observed) * Math.log1p(-rate));
          gains.merge(
              entry.name(),
              100 * (1 - entry.means().stageLogLoss() / constant) / PARTS.size(),
              Double::sum);
        }
      }
    }
    return gains;
  }
}
