package prestoml.cli;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import prestoml.data.Table;
import prestoml.data.label.OutcomeColumns;
import prestoml.events.JourneyPlan;
import prestoml.files.Input;
import prestoml.monitor.Monitor;
import prestoml.monitor.MonitorTables;
import prestoml.parse.Cells;
import prestoml.report.EvaluationText;
import prestoml.spark.sql.Schemas;
import prestoml.util.BadInputException;
import prestoml.workflow.TableModel;

@Command(
    name = "evaluate",
    description =
        "Scores a model on a table that has its outcome columns: in all, by segment, and against the model in use.",
    footer =
        "  prestoml evaluate april.csv --model m --by week --against old_p --report april.html")
final class EvaluateCommand extends MonitorCommand {
  @Mixin GuessFlags guesses;

  @Option(
      names = "--by",
      paramLabel = "COL|day|week|month",
      order = 3,
      description =
          "Give the metrics for each value of a column, or for each period of the rows' times.")
  String by;

  @Option(
      names = "--against",
      paramLabel = "COL,...",
      order = 4,
      description = "Columns that hold other models' probabilities of the last stage.")
  List<String> against = new ArrayList<>();

  private Monitor.Request request;

  @Override
  void execute() throws IOException {
    request = new Monitor.Request(Lists.column("--by", by), Lists.split(against));
    BadInputException.require(!request.against().contains(""), "--against needs a column's name.");
    super.execute();
  }

  @Override
  Monitor.Findings judge(Input source, TableModel saved) throws IOException {
    Optional<String> time =
        Optional.ofNullable(journeys.time).map(Cells::text).filter(name -> !name.isEmpty());
    journeys.takesPlainTime = true;
    Optional<JourneyPlan> plan = plan(saved);
    OutcomeColumns outcome =
        guesses.applied(
            plan.map(own -> own.outcome(saved.outcome().weight())).orElse(saved.outcome()));
    BadInputException.require(
        outcome.cells().stages().size() == saved.stages().size(),
        "--order must have as many stages as the model: " + Schemas.list(saved.stages()) + ".");
    List<String> wanted =
        Stream.of(
                outcome.roles().keySet().stream(),
                saved.columns().stream(),
                request.against().stream(),
                named(time))
            .flatMap(own -> own)
            .distinct()
            .toList();
    Table read =
        input.read(session, source, plan.map(own -> own.withSources(wanted)).orElse(wanted));
    Table table = plan.map(own -> JourneyFlags.assemble(session, own, read).table()).orElse(read);
    Monitor monitor = monitor(saved, outcome, time);
    Monitor.Findings findings =
        reportPath == null
            ? new Monitor.Findings(monitor.evaluate(table, request, session::warn), null)
            : monitor.review(table, request, session::warn);
    session.print(new EvaluationText(findings.evaluation()));
    return findings;
  }

  @Override
  Dataset<Row> table(Monitor.Findings findings) {
    return MonitorTables.of(findings.evaluation(), session.spark());
  }
}
