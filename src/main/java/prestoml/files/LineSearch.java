package prestoml.files;

import java.io.Serializable;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataTypes;
import prestoml.util.BadInputException;

/**
 * Finds a line of delimited text once a job has found a fault, since Spark knows no line numbers.
 */
record LineSearch(Dialect dialect, Test test) implements Source.FileReader {
  /** A search gives up after this many lines of one file. */
  private static final long LINES_SEARCHED = 20_000_000;

  /** A test of a line's cells. */
  interface Test extends Predicate<List<String>>, Serializable {}

  /** Where the first data row that passes the test lies. A malformed line before it is refused. */
  Optional<String> first(SparkSession spark, Source source) {
    // A fault comes back as a value, since a task that fails may not have the first one.
    Optional<List<String>> found =
        source.stream(
                spark, dialect.charset(), DataTypes.createArrayType(DataTypes.StringType), this)
            .takeAsList(1)
            .stream()
            .findFirst()
            .map(row -> row.getList(0));
    if (found.isPresent() && found.get().get(1) != null) {
      throw new BadInputException(found.get().get(1));
    }
    return found.map(finding -> finding.get(0));
  }

  /** At most one finding: a place, or a fault. */
  @Override
  public Iterator<String[]> read(String file, Iterator<String> lines) {
    Records records = new Records(lines, dialect.syntax());
    try {
      for (long count = 0; count < LINES_SEARCHED && records.hasNext(); count++) {
        Records.Line line = records.next();
        String where = "Line " + line.number() + " of " + file;
        if (dialect.isData(Dialect.trimmed(line.cells()), where) && test.test(line.cells())) {
          return Collections.singleton(new String[] {where, null}).iterator();
        }
      }
    } catch (BadInputException e) {
      return Collections.singleton(new String[] {null, e.getMessage()}).iterator();
    }
    return Collections.emptyIterator();
  }
}
