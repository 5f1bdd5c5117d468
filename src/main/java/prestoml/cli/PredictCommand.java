package prestoml.cli;

import java.io.IOException;
import java.util.Locale;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import prestoml.files.Input;
import prestoml.table.Predictions;
import prestoml.table.TableModel;

@Command(
    name = "predict",
    description =
        "Writes the input's columns, then p_<stage> for each stage and reach_<stage> for each after the first.",
    footer = "  prestoml predict new.csv --model m --output scored.csv")
final class PredictCommand extends SparkCommand {
  @Mixin InputFlags input;

  @Mixin ModelFlag model;

  @Mixin TableOutput output;

  @Override
  void execute() throws IOException {
    output.check(session);
    Input source = input.find(session);
    output.write(
        session,
        Optional.of(source),
        () -> {
          TableModel saved = model.load(session);
          Predictions predictions =
              Predictions.of(
                  saved,
                  input.read(session, source, saved.columns()),
                  output.isOrdered(),
                  session::warn);
          session.progress(String.format(Locale.ROOT, "scoring %,d rows", predictions.rows()));
          return predictions.scored();
        });
  }
}
