package prestoml.cli;

import java.io.IOException;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import prestoml.export.SqlDialect;
import prestoml.export.SqlExport;
import prestoml.spark.ml.Staged;

@Command(
    name = "export",
    description =
        "Writes a model as one SQL query, which returns a table's columns, then p_<stage> and reach_<stage>.",
    footer = "  prestoml export --model m --sql duckdb --from visits --output score.sql")
final class ExportCommand extends SparkCommand {
  @Mixin ModelFlag model;

  @Option(
      names = "--sql",
      required = true,
      paramLabel = "DIALECT",
      order = 2,
      description = "duckdb, postgres or spark.")
  String dialect;

  @Option(
      names = "--from",
      required = true,
      paramLabel = "TABLE",
      order = 3,
      description = "The table or view that the query scores, such as shop.visits.")
  String table;

  @Option(
      names = "--output",
      required = true,
      paramLabel = "FILE.sql",
      order = 20,
      description = "Where to write the query.")
  String path;

  @Option(names = "--overwrite", order = 21, description = "Replace the output if it exists.")
  boolean overwrite;

  @Override
  void execute() throws IOException {
    SqlDialect engine = SqlDialect.named(dialect);
    try (Outputs outputs = new Outputs(session, overwrite, Optional.empty())) {
      Staged output = outputs.addBeside(model.path, path);
      output.write(SqlExport.of(model.load(session).scoring(), engine, table));
      outputs.commit();
    }
  }
}
