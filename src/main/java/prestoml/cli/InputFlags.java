package prestoml.cli;

import static prestoml.util.BadInputException.require;

import java.io.IOException;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import prestoml.data.Table;
import prestoml.data.profile.FilteredTable;
import prestoml.files.CatalogTable;
import prestoml.files.DeltaFolder;
import prestoml.files.Input;
import prestoml.files.ReadOptions;
import prestoml.files.Source;
import prestoml.files.TableName;
import prestoml.parse.Cells;
import prestoml.parse.TimeFormat;
import prestoml.spark.sql.Schemas;
import prestoml.util.BadInputException;
import prestoml.util.Text;

/** The input table, and the flags that settle how to read it. */
final class InputFlags {
  enum Decimal {
    POINT,
    COMMA
  }

  enum DateOrder {
    DMY,
    MDY,
    YMD
  }

  @Parameters(
      paramLabel = "INPUT",
      description =
          "A file, folder or glob of CSV, TSV, JSON Lines, Parquet, ORC or LIBSVM; an .xlsx file; a Delta folder; or a catalog's table.")
  String path;

  @Option(
      names = "--where",
      paramLabel = "SQL",
      order = 49,
      description = "Use only the rows that meet this condition, such as \"day >= '2025-01-01'\".")
  String where;

  @Option(
      names = "--delimiter",
      paramLabel = "CHAR",
      order = 50,
      description = "The separator of a text file, or 'tab'. Default: detected.")
  String delimiter;

  @Option(
      names = "--encoding",
      paramLabel = "NAME",
      order = 51,
      description = "The encoding of a text file, such as windows-1251. Default: detected.")
  Charset encoding;

  @Option(
      names = "--decimal",
      paramLabel = "point|comma",
      order = 52,
      description = "The decimal mark of numbers in text. Default: detected.")
  Decimal decimal;

  @Option(
      names = "--multiline",
      order = 53,
      description = "Quoted cells may hold line ends. Default: detected in the first 4 MB.")
  boolean multiline;

  @Option(
      names = "--date-order",
      paramLabel = "dmy|mdy|ymd",
      order = 54,
      description = "What comes first in a date such as 01/02/2025. Default: detected.")
  DateOrder dateOrder;

  @Option(
      names = "--columns",
      paramLabel = "NAME,...",
      order = 55,
      description = "The names of the columns of a file that has no header.")
  List<String> columns = new ArrayList<>();

  @Option(
      names = "--sheet",
      paramLabel = "NAME",
      order = 56,
      description = "The sheet of a workbook. Default: the one that has the columns.")
  String sheet;

  /** Whether the rows are only to be scored. */
  boolean scoring;

  private ReadOptions options;

  /** Checks the flags and finds the input. A name that is both a path and a table is the path. */
  Input find(Session session) {
    options = checkedOptions();
    require(where == null || !where.isBlank(), "--where needs a condition.");
    Optional<TableName> table = session.tableName(path);
    try {
      if (table.isPresent() && (table.get().certain() || !isPath(session))) {
        return CatalogTable.find(session.spark(), table.get())
            .orElseThrow(
                () ->
                    new BadInputException(
                        "Input %s does not exist%s",
                        Cells.printable(path),
                        table.get().certain() ? "." : ", as a file or as a table."));
      }
      Configuration hadoop = session.hadoop(path);
      Optional<Input> delta = DeltaFolder.at(path, hadoop);
      if (delta.isPresent()) {
        return delta.get();
      }
      Source source = Source.resolve(path, hadoop);
      session.expectInput(source.bytes());
      if (!source.passedOver().isEmpty()) {
        session.warn(
            "Files whose names start with _ are not read: "
                + Schemas.list(source.passedOver())
                + ". If they hold rows, rename them.");
      }
      return source;
    } catch (IOException | IllegalArgumentException e) {
      throw BadInputException.of(e, "Cannot read " + path + ": " + e.getMessage());
    }
  }

  private boolean isPath(Session session) throws IOException {
    return !path.contains(":")
        && new Path(path).getFileSystem(session.hadoop(path)).exists(new Path(path));
  }

  /** The input's name for a title. */
  String title() {
    return TableName.of(path).map(TableName::toString).orElseGet(() -> new Path(path).getName());
  }

  private ReadOptions checkedOptions() {
    Optional<String> separator =
        Optional.ofNullable(delimiter)
            .map(text -> text.equals("tab") || text.equals("\\t") ? "\t" : text);
    if (separator.isPresent()
        && (separator.get().length() != 1 || "\"\r\n\\".contains(separator.get()))) {
      throw new BadInputException(
          "--delimiter must be one character, or 'tab', and not a quote, a backslash or a line end.");
    }
    return new ReadOptions(
        separator.map(text -> text.charAt(0)),
        Optional.ofNullable(encoding),
        Optional.ofNullable(decimal).map(Decimal.COMMA::equals),
        multiline,
        TimeFormat.Order.of(String.valueOf(dateOrder).toLowerCase(Locale.ROOT)),
        Lists.split(columns),
        Optional.ofNullable(sheet),
        scoring);
  }

  /** Starts Spark, and opens the table that {@link #find} found. */
  Table read(Session session, Input input, Collection<String> wanted) {
    session.progress("reading " + Cells.printable(path));
    Table table = input.open(session.spark(), wanted, options);
    session.atEnd(
        () -> {
          if (table.skippedLines() > 0) {
            session.progress(
                Text.format(
                    "skipped %,d {line|lines} of %s: blank lines, titles, remarks and repeats of the header hold no data",
                    table.skippedLines(), Cells.printable(path)));
          }
        });
    return where == null ? table : FilteredTable.of(table, where);
  }
}
