package prestoml.columns;

import java.util.Optional;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** Some rows of a table, whose cells are read as the whole's are. */
interface TablePart extends Table {
  Table whole();

  static Table of(Table whole, Dataset<Row> data) {
    record Given(Table whole, Dataset<Row> data) implements TablePart {}
    return new Given(whole, data);
  }

  @Override
  default String name() {
    return whole().name();
  }

  @Override
  default Optional<Boolean> decimalComma() {
    return whole().decimalComma();
  }

  @Override
  default boolean favoursDecimalPoint() {
    return whole().favoursDecimalPoint();
  }

  @Override
  default String spell(Setting setting) {
    return whole().spell(setting);
  }

  @Override
  default String decimalAdvice() {
    return whole().decimalAdvice();
  }
}
