package prestoml.cli;

import java.io.IOException;
import java.util.Locale;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import prestoml.files.Source;
import prestoml.files.TableWriter;
import prestoml.storage.Staged;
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

  @Option(
      names = "--output",
      required = true,
      paramLabel = "FILE",
      order = 2,
      description =
          "A .csv, .tsv or .jsonl file in the input's order, or a .parquet or .orc folder.")
  String outputPath;

  @Option(names = "--overwrite", order = 3, description = "Replace the output if it exists.")
  boolean overwrite;

  @Override
  void execute() throws IOException {
    TableWriter.formatOf(outputPath);

    Source source = input.source(session);
    try (Outputs outputs = new Outputs(session, overwrite, Optional.of(source))) {
      Staged output = outputs.add(outputPath);
      TableModel saved = model.load(session);
      Predictions predictions =
          Predictions.of(saved, input.read(session, source, saved.columns()), session::warn);
      session.progress(String.format(Locale.ROOT, "scoring %,d rows", predictions.rows()));
      TableWriter.write(predictions.scored(), output);
      outputs.commit();
    }
  }
}
