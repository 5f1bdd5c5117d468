package prestoml.columns;

import java.util.Optional;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** Some rows of a table. */
record TablePart(Table whole, Dataset<Row> data) implements Table {
  @Override
  public String name() {
    return whole.name();
  }

  @Override
  public Optional<Boolean> decimalComma() {
    return whole.decimalComma();
  }

  @Override
  public boolean favoursDecimalPoint() {
    return whole.favoursDecimalPoint();
  }

  @Override
  public String spell(Setting setting) {
    return whole.spell(setting);
  }

  @Override
  public String decimalAdvice() {
    return whole.decimalAdvice();
  }
}
