package prestoml.files;

import java.net.URI;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.AnalysisException;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import prestoml.data.Table;
import prestoml.spark.ml.Locations;
import prestoml.spark.sql.Failures;
import prestoml.spark.sql.Names;
import prestoml.util.BadInputException;

/**
 * A table or a view that a catalog has.
 *
 * @param entry what the catalog says of it
 * @param provider its format in lower case, or nothing
 */
public record CatalogTable(
    SparkSession session,
    TableName name,
    org.apache.spark.sql.catalog.Table entry,
    String provider,
    Optional<Path> location)
    implements Input {

  /** How a plan names a table that it reads. */
  private static final Pattern ALIAS = Pattern.compile("(?m)SubqueryAlias (.*\\..*)$");

  public static Optional<CatalogTable> find(SparkSession spark, TableName name) {
    try {
      if (!spark.catalog().tableExists(name.quoted())) {
        return Optional.empty();
      }
      List<Row> lines = spark.sql("DESCRIBE TABLE EXTENDED " + name.quoted()).collectAsList();
      return Optional.of(
          new CatalogTable(
              spark,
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
    if (location.isPresent() && provider.matches("parquet|orc|hive")) {
      Lakes.refuseRaw(location.get(), spark.sessionState().newHadoopConf());
    }
    return TypedTable.of(
        "table " + name, "table " + name, () -> spark.table(name.quoted()), wanted, options);
  }

  @Override
  public boolean liesAtOrUnder(Path path) {
    return sources()
            .flatMap(table -> table.location.stream())
            .anyMatch(own -> Locations.overlap(own, path))
        || (isView()
            && Arrays.stream(session.table(name.quoted()).inputFiles())
                .anyMatch(file -> Locations.liesIn(new Path(URI.create(file)), path)));
  }

  /** This table, or the tables under this view. */
  Stream<CatalogTable> sources() {
    if (!isView()) {
      return Stream.of(this);
    }
    return ALIAS
        .matcher(session.table(name.quoted()).queryExecution().analyzed().treeString())
        .results()
        .map(alias -> Names.parts(alias.group(1)))
        .filter(parts -> !parts.isEmpty())
        .distinct()
        .flatMap(parts -> find(session, new TableName(parts, true)).stream());
  }
}
