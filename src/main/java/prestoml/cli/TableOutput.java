package prestoml.cli;

import java.io.IOException;
import java.util.Optional;
import picocli.CommandLine.Option;
import prestoml.files.CatalogTable;
import prestoml.files.CatalogWriter;
import prestoml.files.Input;
import prestoml.files.TableName;
import prestoml.files.TableWriter;
import prestoml.spark.ml.Staged;

/** Where a command writes its rows. */
final class TableOutput {
  @Option(
      names = "--output",
      required = true,
      paramLabel = "FILE",
      order = 20,
      description = "A .csv, .tsv or .jsonl file, a .parquet or .orc folder, or a catalog's table.")
  String path;

  @Option(names = "--overwrite", order = 21, description = "Replace the output if it exists.")
  boolean overwrite;

  private Optional<TableName> table;
  private boolean ordered;

  /** Makes the rows. */
  interface Rows {
    TableWriter.Content get() throws IOException;
  }

  /** For a command that has flags of its own. */
  static TableOutput of(String path, boolean overwrite) {
    TableOutput output = new TableOutput();
    output.path = path;
    output.overwrite = overwrite;
    return output;
  }

  /** Checks the name, without starting Spark. */
  void check(Session session) {
    table = session.tableName(path);
    ordered = table.isEmpty() && TableWriter.formatOf(path).isText();
  }

  /** Whether the output keeps the order of the rows. */
  boolean isOrdered() {
    return ordered;
  }

  /** Asks for the rows only once the output is known to be free. */
  void write(Session session, Optional<Input> input, Rows rows) throws IOException {
    try (Outputs outputs = new Outputs(session, overwrite, input)) {
      write(session, input, outputs, rows);
      outputs.commit();
    }
  }

  /** The same beside other outputs, with which a file appears. */
  void write(Session session, Optional<Input> input, Outputs outputs, Rows rows)
      throws IOException {
    if (table.isPresent()) {
      new CatalogWriter(session.spark(), table.get(), overwrite, input).write(rows.get().rows());
      session.progress("wrote table " + table.get());
      if (session.forgetsTables()
          && CatalogTable.find(session.spark(), table.get())
              .filter(CatalogTable::isSparksOwn)
              .isPresent()) {
        session.warn(
            "Spark has no metastore here, so the table's name ends with this command. Its files stay in "
                + session.spark().conf().get("spark.sql.warehouse.dir")
                + ".");
      }
    } else {
      Staged output = outputs.add(path);
      TableWriter.write(rows.get(), output);
    }
  }
}
