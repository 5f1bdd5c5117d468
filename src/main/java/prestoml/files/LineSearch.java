package prestoml.files;

import java.io.IOException;
import java.io.InputStreamReader;
import java.io.Reader;
import java.io.Serializable;
import java.nio.charset.Charset;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.util.SerializableConfiguration;
import prestoml.spark.exec.Bytes;
import prestoml.util.BadInputException;

/**
 * Finds a line of delimited text once a job has found a fault, since Spark knows no line numbers.
 * Each file is read by one task.
 */
record LineSearch(SerializableConfiguration hadoop, Dialect dialect, Test test)
    implements Serializable {
  /** A search gives up after this many lines of one file. */
  private static final long LINES_SEARCHED = 20_000_000;

  private static final int MOST_TASKS = 10_000;

  /** A test of a line's cells. */
  interface Test extends Predicate<List<String>>, Serializable {}

  /** Where the line lies, or why the file cannot be read so far. */
  private record Finding(String text, boolean fault) implements Serializable {}

  /** Where the first data row that passes the test lies. A malformed line before it is refused. */
  static Optional<String> first(SparkSession spark, Source source, Dialect dialect, Test test) {
    LineSearch search =
        new LineSearch(new SerializableConfiguration(source.hadoop()), dialect, test);
    Path[] files = source.files().toArray(Path[]::new);
    Optional<Finding> found =
        spark
            .range(0, files.length, 1, Math.min(files.length, MOST_TASKS))
            .javaRDD()
            .flatMap(index -> search.in(files[index.intValue()]).map(Bytes::of).stream().iterator())
            .take(1)
            .stream()
            .findFirst()
            .map(bytes -> Bytes.read(bytes, Finding.class));
    if (found.filter(Finding::fault).isPresent()) {
      throw new BadInputException(found.get().text);
    }
    return found.map(Finding::text);
  }

  private Optional<Finding> in(Path file) {
    Function<Records.Line, String> where =
        line -> "Line " + line.number() + " of " + file.getName();
    try (Reader text =
        new InputStreamReader(
            Source.open(file, hadoop.value()), Charset.forName(dialect.charset()))) {
      return Records.read(text, dialect.delimiter(), file.getName())
          .limit(LINES_SEARCHED)
          .filter(
              line ->
                  dialect.isData(Dialect.trimmed(line.cells()), where.apply(line))
                      && test.test(line.cells()))
          .findFirst()
          .map(line -> new Finding(where.apply(line), false));
    } catch (BadInputException e) {
      return Optional.of(new Finding(e.getMessage(), true));
    } catch (IOException e) {
      return Optional.of(
          new Finding("Cannot read " + file.getName() + ": " + e.getMessage(), true));
    }
  }
}
