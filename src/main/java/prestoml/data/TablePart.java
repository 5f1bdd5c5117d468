package prestoml.data;

import java.util.Optional;
import java.util.function.Supplier;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import prestoml.parse.TimeFormat;

/** Some rows of a table, whose cells are read as the whole's are. */
public interface TablePart extends Table {
  Table whole();

  static Table of(Table whole, Dataset<Row> data) {
    record Given(Table whole, Dataset<Row> data) implements TablePart {}
    return new Given(whole, data);
  }

  /** {@code remark} is added to how the whole was read. */
  static Table revised(Table whole, Dataset<Row> data, String remark) {
    record Revised(Table whole, Dataset<Row> data, String remark) implements TablePart {
      @Override
      public String describe() {
        return whole.describe() + remark;
      }

      @Override
      public String locate(String column, CellTest test) {
        return whole.locate(column, test);
      }

      @Override
      public <T> T guarded(Supplier<T> read) {
        return whole.guarded(read);
      }
    }
    return new Revised(whole, data, remark);
  }

  @Override
  default TimeFormat.Order dateOrder() {
    return whole().dateOrder();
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
  default String spell(OptionName setting) {
    return whole().spell(setting);
  }

  @Override
  default String decimalAdvice() {
    return whole().decimalAdvice();
  }
}
