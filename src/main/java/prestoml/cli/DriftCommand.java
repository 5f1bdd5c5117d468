package prestoml.cli;

import java.io.IOException;
import java.util.Optional;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import prestoml.data.Table;
import prestoml.files.Input;
import prestoml.monitor.Monitor;
import prestoml.monitor.MonitorTables;
import prestoml.report.Drift;
import prestoml.workflow.TableModel;

@Command(
    name = "drift",
    description =
        "Compares each of a model's columns in new rows with training, and says how much each moves the odds. It needs no outcome.",
    footer = "  prestoml drift today.csv --model m --fail")
final class DriftCommand extends MonitorCommand {
  private static final int DRIFTED = 3;

  @Option(
      names = "--fail",
      order = 3,
      description = "Exit with 3 if a column has drifted. The outputs are still written.")
  boolean fails;

  @Override
  void execute() throws IOException {
    input.scoring = true;
    super.execute();
  }

  @Override
  Monitor.Findings judge(Input source, TableModel saved) throws IOException {
    Table table =
        readToScore(source, saved, Optional.empty(), named(Optional.empty()).toList(), false);
    Drift drift = monitor(saved, saved.outcome(), Optional.empty()).drift(table, session::warn);
    session.print(drift.text());
    status = fails && !drift.drifted().isEmpty() ? DRIFTED : 0;
    return new Monitor.Findings(null, drift);
  }

  @Override
  Dataset<Row> table(Monitor.Findings findings) {
    return MonitorTables.of(findings.drift(), session.spark());
  }
}
