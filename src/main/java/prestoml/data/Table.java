package prestoml.data;

import java.io.Serializable;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import prestoml.parse.TimeFormat;
import prestoml.spark.sql.Names;

/** A table with usable column names, and what is known of where it came from. */
public interface Table {
  Dataset<Row> data();

  /** The name by which the user knows it. */
  String name();

  /** How it was read. */
  default String describe() {
    return name();
  }

  /** How many lines were no rows and no file's header, once the table has been read. */
  default long skippedLines() {
    return 0;
  }

  /** Some distinct columns, yet to be read. */
  default ColumnBatches batches(List<String> names) {
    return ColumnBatches.of(
        data()
            .select(
                names.stream()
                    .map(name -> Names.readable(data().schema(), name).as(name))
                    .toArray(Column[]::new)));
  }

  /**
   * Whether the table is all text, and its {@link #batches} hold that as it is, in its order if
   * that is asked.
   */
  default boolean isPlainText(boolean ordered) {
    return false;
  }

  /** The columns that are text only because the format has no types. */
  default List<String> untypedColumns() {
    return List.of();
  }

  /** The rows in the order of their files and lines. */
  default Dataset<Row> inFileOrder() {
    return data();
  }

  /** Whether numbers have decimal commas, if the user said. */
  default Optional<Boolean> decimalComma() {
    return Optional.empty();
  }

  /** What comes first in a date such as 01/02/2025, if the user said. */
  default TimeFormat.Order dateOrder() {
    return TimeFormat.Order.UNKNOWN;
  }

  /** Whether a lone 1.234 is safely one and a bit. */
  default boolean favoursDecimalPoint() {
    return true;
  }

  /** A test that executors can make. */
  interface CellTest extends Predicate<String>, Serializable {}

  /** Where the first cell of a column that passes {@code test} lies, to start a sentence with. */
  default String locate(String column, CellTest test) {
    return "A row of " + name();
  }

  /** Runs the first full read, in which whatever cannot be parsed is the input's fault. */
  default <T> T guarded(Supplier<T> read) {
    return read.get();
  }

  /** A setting as this table's user would write it. */
  default String spell(OptionName setting) {
    return setting.param();
  }

  /** What to do about a number such as 1,234 that can be read in two ways. */
  default String decimalAdvice() {
    return "Cast the column to a number.";
  }

  /** Some of this table's rows, whose cells are read as this table's are. */
  default Table part(Dataset<Row> rows) {
    return TablePart.of(this, rows);
  }

  /** This table with nearly the same rows and cells, so that a fault is still found on its line. */
  default Table revised(Dataset<Row> rows) {
    return TablePart.revised(this, rows, "");
  }

  /** A table that is already a DataFrame. */
  static Table of(String name, Dataset<Row> data) {
    return of(name, data, TimeFormat.Order.UNKNOWN);
  }

  static Table of(String name, Dataset<Row> data, TimeFormat.Order dateOrder) {
    record InMemory(String name, Dataset<Row> data, TimeFormat.Order dateOrder) implements Table {}
    return new InMemory(name, data, dateOrder);
  }
}
