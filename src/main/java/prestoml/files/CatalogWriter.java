package prestoml.files;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.spark.sql.AnalysisException;
import org.apache.spark.sql.CreateTableWriter;
import org.apache.spark.sql.DataFrameWriter;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import prestoml.spark.ml.Stages;
import prestoml.spark.sql.Failures;
import prestoml.spark.sql.Names;
import prestoml.util.BadInputException;

/** Writes a table into a catalog. A failed write leaves any old table as it was. */
public final class CatalogWriter {
  /** Formats that replace a table in one step. */
  private static final Set<String> ATOMIC = Set.of("delta", "iceberg");

  /** Other formats that a new table takes over from the one it replaces. */
  private static final Set<String> KEPT = Set.of("parquet", "orc", "avro", "csv", "json");

  private static final String OWN = "spark_catalog";

  private final SparkSession spark;
  private final TableName name;
  private final Optional<CatalogTable> old;

  /** Fails at once if the table cannot or may not be written. */
  public CatalogWriter(
      SparkSession spark, TableName name, boolean overwrite, Optional<Input> input) {
    this.spark = spark;
    this.name = name;
    old = CatalogTable.find(spark, name);
    List<String> schema = name.parts().subList(0, name.parts().size() - 1);
    if (old.isEmpty() && !schema.isEmpty() && !exists(schema)) {
      throw new BadInputException(
          "Cannot write table %s: its schema does not exist. For a file, end the name in %s.",
          name, TableWriter.ENDINGS);
    }
    old.ifPresent(table -> check(table, overwrite, input));
  }

  /** Spark takes a catalog's name alone for its default schema. */
  private boolean exists(List<String> schema) {
    return spark.conf().getOption("spark.sql.catalog." + String.join(".", schema)).isDefined()
        || spark.catalog().databaseExists(Names.quoted(schema));
  }

  private void check(CatalogTable table, boolean overwrite, Optional<Input> input) {
    if (table.isView()) {
      throw new BadInputException(name + " is a view, so it is not replaced. Choose another name.");
    }
    if (input.isPresent()
        && ((input.get() instanceof CatalogTable read && read.sources().anyMatch(table::isSameAs))
            || table.location().filter(input.get()::liesAtOrUnder).isPresent())) {
      throw new BadInputException(
          "Writing table " + name + " would destroy the input. Choose another name.");
    }
    boolean swappable =
        !table.isSparksOwn()
            || ("MANAGED".equals(table.entry().tableType())
                && (KEPT.contains(table.provider()) || table.provider().equals("hive")));
    if (!ATOMIC.contains(table.provider()) && !swappable) {
      throw new BadInputException(
          "Table %s keeps its rows outside the catalog, where they cannot be replaced safely. Choose another name, or give a path.",
          name);
    }
    if (!overwrite) {
      throw new BadInputException(
          "Table " + name + " already exists. Give --overwrite to replace it.");
    }
  }

  public void write(Dataset<Row> rows) {
    try {
      if (old.isEmpty()) {
        create(rows, name, "");
      } else if (ATOMIC.contains(old.get().provider())) {
        // Only through this type has "using" one signature in both Spark lines.
        CreateTableWriter<Row> writer = rows.writeTo(name.quoted());
        writer.using(old.get().provider()).replace();
      } else {
        swap(rows, old.get());
      }
    } catch (AnalysisException e) {
      throw new BadInputException("Cannot write table " + name + ": " + Failures.firstLine(e));
    }
  }

  /** Another catalog chooses its own format, and may refuse one that is named. */
  private void create(Dataset<Row> rows, TableName table, String format) {
    String first = table.parts().get(0);
    boolean named =
        table.parts().size() > 1
            && (first.equals(OWN)
                || spark.conf().getOption("spark.sql.catalog." + first).isDefined());
    if ((named ? first : spark.catalog().currentCatalog()).equals(OWN)) {
      DataFrameWriter<Row> writer = rows.write();
      (KEPT.contains(format) ? writer.format(format) : writer).saveAsTable(table.quoted());
      return;
    }
    try {
      CreateTableWriter<Row> writer = rows.writeTo(table.quoted());
      writer.create();
    } catch (AnalysisException e) {
      throw new BadInputException("Cannot write table " + name + ": " + Failures.firstLine(e));
    }
  }

  /** Spark's own overwriting drops the old table before it writes the new one. */
  private void swap(Dataset<Row> rows, CatalogTable table) {
    TableName draft = name.sibling(Stages.randomUid("prestoml_draft"));
    TableName aside = name.sibling(Stages.randomUid("prestoml_old"));
    try {
      create(rows, draft, table.provider());
      rename(table, name, aside);
      try {
        rename(table, draft, name);
      } catch (Exception e) { // Scala throws checked exceptions without declaring them.
        rename(table, aside, name);
        throw e;
      }
      drop(aside);
    } finally {
      drop(draft);
    }
  }

  /** The new name has the schema but no catalog, which is the form that every catalog takes. */
  private void rename(CatalogTable within, TableName from, TableName to) {
    List<String> target =
        Stream.concat(Arrays.stream(within.entry().namespace()), Stream.of(to.last())).toList();
    spark.sql("ALTER TABLE " + from.quoted() + " RENAME TO " + Names.quoted(target));
  }

  private void drop(TableName table) {
    spark.sql("DROP TABLE IF EXISTS " + table.quoted());
  }
}
