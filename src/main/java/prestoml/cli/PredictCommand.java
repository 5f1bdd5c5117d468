package prestoml.cli;

import static prestoml.util.BadInputException.require;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import prestoml.files.Input;
import prestoml.files.TableWriter;
import prestoml.parse.Cells;
import prestoml.transform.FlatColumns;
import prestoml.util.Text;
import prestoml.workflow.Predictions;
import prestoml.workflow.TableModel;

@Command(
    name = "predict",
    description =
        "Writes the input's columns, then p_<stage> for each stage and reach_<stage> for each after the first. A model with an offset needs that column too, with 0 for none.",
    footer = "  prestoml predict new.csv --model m --output scored.csv")
final class PredictCommand extends ScoringCommand {

  @Mixin TableOutput output;

  @Option(
      names = "--interval",
      paramLabel = "LEVEL",
      order = 22,
      description =
          "Also write low_<stage> and high_<stage>, between which the true chance lies for this share of rows, such as 0.9.")
  Double interval;

  @Option(
      names = "--explain",
      paramLabel = "STAGE",
      order = 23,
      description = "Also write why_<column>, which sum to the log-odds of reaching this stage.")
  String explained;

  @Option(
      names = "--given",
      paramLabel = "COL",
      order = 24,
      description =
          "The column with the stage that each row has reached so far. The chances are then from that stage on.")
  String given;

  @Override
  void execute() throws IOException {
    require(
        interval == null || (interval > 0 && interval < 1),
        "--interval must be between 0 and 1, as 0.9 is.");

    require(
        given == null || (interval == null && explained == null),
        "--given does not go with --interval or --explain, which are of the chances from the first stage on.");
    Optional<String> current = Lists.column("--given", given);
    output.check(session);
    input.scoring = true;
    Input source = input.find(session);
    output.write(
        session,
        Optional.of(source),
        () -> {
          TableModel saved = model.load(session);
          FlatColumns outputs =
              saved.outputs(
                  interval == null ? OptionalDouble.empty() : OptionalDouble.of(interval),
                  Optional.ofNullable(explained).map(Cells::text));
          Predictions predictions =
              Predictions.of(
                  saved,
                  current.map(outputs::given).orElse(outputs),
                  readToScore(source, saved, current, List.of(), output.isOrdered()),
                  output.isOrdered(),
                  session::warn);
          session.progress(Text.format("scoring %,d {row|rows}", predictions.rows()));
          return new TableWriter.Content(predictions.scored(), predictions.batches());
        });
  }
}
