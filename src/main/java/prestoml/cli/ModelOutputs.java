package prestoml.cli;

import java.io.IOException;
import java.util.Optional;
import java.util.function.Supplier;
import picocli.CommandLine.Option;
import prestoml.spark.ml.Staged;

/** Where a command saves its model. */
final class ModelOutputs {
  @Option(
      names = "--model",
      required = true,
      paramLabel = "DIR",
      order = 20,
      description = "Where to save the model.")
  String modelPath;

  @Option(
      names = "--json",
      paramLabel = "FILE",
      order = 21,
      description = "Also save it as JSON, for scoring without Spark.")
  String jsonPath;

  @Option(
      names = "--report",
      paramLabel = "FILE.html",
      order = 22,
      description = "Also write a report.")
  String reportPath;

  @Option(names = "--overwrite", order = 23, description = "Replace outputs that exist.")
  boolean overwrite;

  /** The reserved paths. */
  record Reserved(Staged model, Optional<Staged> json, Optional<Staged> report) {
    /** Writes whichever of the two were asked for. */
    void write(Supplier<String> jsonText, Supplier<String> reportText) throws IOException {
      if (json.isPresent()) {
        json.get().write(jsonText.get());
      }
      if (report.isPresent()) {
        report.get().write(reportText.get());
      }
    }
  }

  Reserved reserve(Outputs outputs) {
    return new Reserved(
        outputs.add(modelPath),
        Optional.ofNullable(jsonPath).map(outputs::add),
        Optional.ofNullable(reportPath).map(outputs::add));
  }
}
