package prestoml.cli;

import java.nio.charset.Charset;
import java.util.Collection;
import java.util.Optional;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import prestoml.blocks.BadInputException;
import prestoml.columns.Table;
import prestoml.files.FileTable;
import prestoml.files.ReadOptions;
import prestoml.files.Source;
import prestoml.scoring.Cells;

/** The input table, and the flags that settle how to read it. */
final class InputFlags {
  enum Decimal {
    POINT,
    COMMA
  }

  @Parameters(
      paramLabel = "INPUT",
      description = "A file, folder or glob: CSV, TSV, JSON Lines, Parquet or ORC.")
  String path;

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

  private ReadOptions options;

  /** Checks the flags and finds the files, without starting Spark. */
  Source source(Session session) {
    options = checkedOptions();
    return session.source(path);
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
        multiline);
  }

  /** Starts Spark, and opens the table that {@link #source} found. */
  Table read(Session session, Source source, Collection<String> wanted) {
    session.progress("reading " + Cells.printable(path));
    return new FileTable(session.spark(), source, wanted, options);
  }
}
