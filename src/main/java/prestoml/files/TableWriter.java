package prestoml.files;

import static org.apache.spark.sql.functions.udf;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StructField;
import prestoml.data.ScoredBatches;
import prestoml.parse.Cells;
import prestoml.spark.ml.Staged;
import prestoml.spark.sql.Schemas;
import prestoml.util.BadInputException;

/** Writes a table in the format that its name declares. */
public final class TableWriter {
  static final String ENDINGS = ".csv, .tsv, .jsonl, .parquet or .orc";

  private static final String FORMULA_STARTS = "=+-@";

  /** Some rows, which may be at hand as {@code batches} too. */
  public record Content(Dataset<Row> rows, Optional<ScoredBatches> batches) {
    public Content(Dataset<Row> rows) {
      this(rows, Optional.empty());
    }
  }

  private TableWriter() {}

  /** The format of an output; a name without a known ending is refused. */
  public static Format formatOf(String path) {
    return Format.ofName(path)
        .filter(format -> path.matches("(?is).*\\.(csv|tsv|json|jsonl|ndjson|parquet|orc)"))
        .orElseThrow(
            () ->
                new BadInputException(
                    "Output %s must end in %s, or be a table such as db.scores.", path, ENDINGS));
  }

  /**
   * Text formats become one file, in the rows' order. Parquet and ORC become a folder, as in Spark.
   */
  public static void write(Content table, Staged output) throws IOException {
    output.fill(draft -> writeDraft(table, output));
  }

  private static void writeDraft(Content content, Staged output) throws IOException {
    Format format = formatOf(output.target().getName());
    Dataset<Row> table = content.rows;
    Optional<ScoredBatches> batches =
        content.batches.filter(
            own -> format == Format.PARQUET && ParquetBatches.suits(own, table.sparkSession()));
    if (batches.isPresent()) {
      ParquetBatches.write(batches.get(), table.sparkSession(), output.draft());
      return;
    }
    if (!format.isText()) {
      table.write().format(format.source()).save(output.draft().toString());
      return;
    }
    Path parts = output.scratch("parts");
    String delimiter = format == Format.TSV ? "\t" : ",";
    if (format == Format.JSON) {
      table
          .write()
          .option("compression", "none")
          .option("ignoreNullFields", false)
          .json(parts.toString());
    } else {
      Stream<Column> cells = Stream.of(table.schema().fields()).map(TableWriter::asCell);
      table
          .select(cells.toArray(Column[]::new))
          .write()
          .option("sep", delimiter)
          .option("escape", "\"")
          .option("emptyValue", "")
          .option("compression", "none")
          .option("ignoreLeadingWhiteSpace", false)
          .option("ignoreTrailingWhiteSpace", false)
          .csv(parts.toString());
    }
    try (OutputStream out = output.files().create(output.draft())) {
      if (format.delimited()) {
        out.write(
            Arrays.stream(table.columns())
                .map(name -> quoted(defused(name), delimiter))
                .collect(Collectors.joining(delimiter, "", "\n"))
                .getBytes(StandardCharsets.UTF_8));
      }
      for (Path part : inOrder(output.files(), parts)) {
        try (InputStream in = output.files().open(part)) {
          in.transferTo(out);
        }
      }
    }
  }

  private static List<Path> inOrder(FileSystem files, Path folder) throws IOException {
    return Arrays.stream(files.listStatus(folder, path -> path.getName().startsWith("part-")))
        .map(FileStatus::getPath)
        .sorted(
            Comparator.<Path>comparingLong(path -> Long.parseLong(path.getName().split("-", 3)[1]))
                .thenComparing(Path::getName))
        .toList();
  }

  private static Column asCell(StructField field) {
    Column own = Schemas.column(field.name());
    Column column =
        field.dataType().typeName().matches("struct|array|map") ? functions.to_json(own) : own;
    UDF1<String, String> defuse = TableWriter::defused;
    return (field.dataType() instanceof NumericType
            ? column
            : udf(defuse, DataTypes.StringType).apply(column.cast(DataTypes.StringType)))
        .as(field.name());
  }

  /**
   * A leading apostrophe keeps a spreadsheet from running text as a formula. Numbers and dashes are
   * left alone.
   */
  private static String defused(String text) {
    String bare = Cells.text(text);
    boolean risky =
        bare.length() > 1
            && FORMULA_STARTS.indexOf(bare.charAt(0)) >= 0
            && !Cells.isBlank(bare)
            && (bare.charAt(0) == '='
                || (Double.isNaN(Cells.number(bare, false))
                    && Double.isNaN(Cells.number(bare, true))));
    return risky ? "'" + text : text;
  }

  private static String quoted(String name, String delimiter) {
    return name.contains(delimiter) || name.matches("(?s).*[\"\r\n].*")
        ? "\"" + name.replace("\"", "\"\"") + "\""
        : name;
  }
}
