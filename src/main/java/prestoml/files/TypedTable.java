package prestoml.files;

import java.util.Collection;
import java.util.List;
import java.util.function.Supplier;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** A table that a catalog or a format's own library reads. */
record TypedTable(String name, String describe, Dataset<Row> data, ReadOptions options)
    implements InputTable {
  static TypedTable of(
      String name,
      String describe,
      Supplier<Dataset<Row>> read,
      Collection<String> wanted,
      ReadOptions options) {
    Dataset<Row> raw = InputTable.guarded(read, name, () -> {});
    return new TypedTable(name, describe, Headers.named(raw, name, List.of(), wanted), options);
  }
}
