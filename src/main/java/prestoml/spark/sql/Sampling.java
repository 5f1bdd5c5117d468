package prestoml.spark.sql;

import static org.apache.spark.sql.functions.col;

import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.expressions.Window;
import org.apache.spark.sql.expressions.WindowSpec;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;

/** Samples rows by what they hold, so that neither their order nor their partitions matter. */
public final class Sampling {
  private static final String HASHES = "prestoml_sample_hashes";
  private static final String COPY = "prestoml_sample_copy";

  private Sampling() {}

  /**
   * Keeps a share of the {@code candidates}, and all other rows. Identical rows are brought
   * together by a shuffle and that share of them is kept; a hash alone would keep all or none. A
   * stream is sampled at random.
   */
  public static Dataset<Row> keep(Dataset<Row> rows, Column candidates, double share, long seed) {
    if (rows.isStreaming()) {
      return rows.filter(functions.not(candidates).or(functions.rand(seed).lt(share)));
    }
    StructType schema = rows.schema();
    UDF1<Row, long[]> hashes = row -> RowHash.of(row, schema, seed);
    Column rough = col(HASHES).getItem(0);
    // Each copy moves on by the share from a random start, and is kept if it passes a whole number.
    Column start = functions.shiftrightunsigned(rough, 11).multiply(0x1p-53);
    Column passes =
        functions
            .floor(start.plus(col(COPY).multiply(share)))
            .gt(functions.floor(start.plus(col(COPY).minus(1).multiply(share))));
    Column hashed =
        functions
            .udf(hashes, DataTypes.createArrayType(DataTypes.LongType, false))
            .apply(functions.struct(col("*")));
    WindowSpec alike =
        Window.partitionBy(rough).orderBy(col(HASHES).getItem(1), col(HASHES).getItem(2));
    return rows.withColumn(HASHES, hashed)
        .withColumn(COPY, functions.row_number().over(alike))
        .filter(functions.not(candidates).or(passes))
        .drop(HASHES, COPY);
  }
}
