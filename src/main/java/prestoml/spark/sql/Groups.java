package prestoml.spark.sql;

import static org.apache.spark.sql.functions.lit;

import org.apache.spark.sql.Column;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;

/** Folds that keep each group's rows together. */
public final class Groups {
  private Groups() {}

  /** A fold from 0 to {@code numFolds - 1} that depends only on the group's text and the seed. */
  public static Column fold(Column group, int numFolds, long seed) {
    return functions.pmod(
        functions.xxhash64(lit(seed), group.cast(DataTypes.StringType)), lit(numFolds));
  }
}
