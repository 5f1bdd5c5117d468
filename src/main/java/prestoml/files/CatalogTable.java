package prestoml.files;

import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.AnalysisException;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import prestoml.blocks.BadInputException;
import prestoml.columns.Table;
import prestoml.distributed.Failures;
import prestoml.storage.Staged;

/**
 * A table or a view that a catalog has.
 *
 * @param entry what the catalog says of it
 * @param provider its format in lower case, or nothing
 */
public record CatalogTable(
    TableName name,
    org.apache.spark.sql.catalog.Table entry,
    String provider,
    Optional<Path> location)
    implements Input {

  public static Optional<CatalogTable> find(SparkSession spark, TableName name) {
    try {
      if (!spark.catalog().tableExists(name.quoted())) {
        return Optional.empty();
      }
      List<Row> lines = spark.sql("DESCRIBE TABLE EXTENDED " + name.quoted()).collectAsList();
      return Optional.of(
          new CatalogTable(
              name,
              spark.catalog().getTable(name.quoted()),
              detail(lines, "Provider").orElse("").toLowerCase(Locale.ROOT),
              detail(lines, "Location").map(Path::new)));
    } catch (AnalysisException e) {
      throw new BadInputException("Cannot look up table " + name + ": " + Failures.firstLine(e));
    }
  }

  private static Optional<String> detail(List<Row> lines, String key) {
    return lines.stream()
        .dropWhile(line -> !line.getString(0).startsWith("# Detailed"))
        .filter(line -> line.getString(0).equals(key))
        .map(line -> line.getString(1))
        .filter(value -> value != null && !value.isEmpty())
        .findFirst();
  }

  /** Whether it is in Spark's built-in catalog. */
  public boolean isSparksOwn() {
    return "spark_catalog".equals(entry.catalog());
  }

  boolean isView() {
    return entry.isTemporary() || String.valueOf(entry.tableType()).contains("VIEW");
  }

  boolean isSameAs(CatalogTable other) {
    return Objects.equals(entry.catalog(), other.entry.catalog())
        && Arrays.equals(entry.namespace(), other.entry.namespace())
        && entry.name().equalsIgnoreCase(other.entry.name());
  }

  @Override
  public Table open(SparkSession spark, Collection<String> wanted, ReadOptions options) {
    return TypedTable.of(
        "table " + name, "table " + name, () -> spark.table(name.quoted()), wanted, options);
  }

  @Override
  public boolean liesAtOrUnder(Path path) {
    return location.filter(own -> Staged.liesIn(own, path) || Staged.liesIn(path, own)).isPresent();
  }
}
