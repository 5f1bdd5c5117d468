package prestoml.cli;

import java.io.IOException;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import picocli.CommandLine.Option;
import prestoml.data.label.OutcomeColumns;
import prestoml.files.Input;
import prestoml.files.TableWriter;
import prestoml.monitor.Monitor;
import prestoml.parse.Cells;
import prestoml.spark.ml.Staged;
import prestoml.workflow.TableModel;

/**
 * A command that judges a saved model on new rows. It prints what it finds, and may write that as a
 * table and as a report.
 */
abstract class MonitorCommand extends ScoringCommand {
  @Option(
      names = "--group-col",
      paramLabel = "COL",
      order = 10,
      description =
          "A column, such as a user id, whose equal values mark rows that are not independent. Default: the model's; '' for none.")
  String group;

  @Option(
      names = "--output",
      paramLabel = "FILE",
      order = 20,
      description =
          "Also write the figures: to a .csv, .tsv or .jsonl file, a .parquet or .orc folder, or a catalog's table.")
  String path;

  @Option(
      names = "--report",
      paramLabel = "FILE.html",
      order = 21,
      description = "Also write a report.")
  String reportPath;

  @Option(names = "--overwrite", order = 22, description = "Replace outputs that exist.")
  boolean overwrite;

  /** Reads the input, and prints what is found. */
  abstract Monitor.Findings judge(Input source, TableModel saved) throws IOException;

  abstract Dataset<Row> table(Monitor.Findings findings);

  /** The columns that flags name for the rows' groups and times. */
  final Stream<String> named(Optional<String> time) {
    return Stream.concat(groupCol().stream(), time.stream());
  }

  private Optional<String> groupCol() {
    return Optional.ofNullable(group).map(Cells::text).filter(name -> !name.isEmpty());
  }

  final Monitor monitor(TableModel saved, OutcomeColumns outcome, Optional<String> time) {
    Monitor own = saved.monitor();
    return own.with(outcome, group == null ? own.group() : groupCol(), time.or(own::time));
  }

  @Override
  void execute() throws IOException {
    Optional<TableOutput> output =
        Optional.ofNullable(path).map(own -> TableOutput.of(own, overwrite));
    output.ifPresent(own -> own.check(session));
    Input source = input.find(session);
    try (Outputs outputs = new Outputs(session, overwrite, Optional.of(source))) {
      Staged report = reportPath == null ? null : outputs.addBeside(model.path, reportPath);
      TableOutput.Rows work =
          () -> {
            TableModel saved = model.load(session);
            Monitor.Findings findings = judge(source, saved);
            if (report != null) {
              report.write(saved.monitor().html(input.title(), findings));
            }
            return new TableWriter.Content(table(findings));
          };
      if (output.isPresent()) {
        output.get().write(session, Optional.of(source), outputs, work);
      } else {
        work.get();
      }
      outputs.commit();
    }
  }
}
