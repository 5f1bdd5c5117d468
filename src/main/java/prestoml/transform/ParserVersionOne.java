package prestoml.transform;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.udf;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.spark.ml.attribute.AttributeGroup;
import org.apache.spark.ml.linalg.DenseVector;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import prestoml.ColumnParser;
import prestoml.feature.Encoding;
import prestoml.parse.Cells;
import prestoml.spark.sql.Schemas;

/**
 * What a {@link ColumnParser} of format version 1 does. It stops short of the features: at one
 * vector of the numbers and each category's cleaned text, for Spark's own feature stages.
 */
public final class ParserVersionOne {
  private ParserVersionOne() {}

  public static Dataset<Row> transform(Dataset<?> dataset, Encoding encoding) {
    List<Column> columns = new ArrayList<>(List.of(col("*")));
    if (!encoding.numbers().isEmpty()) {
      Encoding numeric = new Encoding(encoding.numbers(), List.of(), List.of(), 0);
      int size = numeric.size();
      UDF1<Row, Vector> read =
          row -> {
            double[] values = new double[size];
            numeric.encodeNumbers(row::get, values);
            return new DenseVector(values);
          };
      Column cells =
          functions.struct(
              encoding.numbers().stream()
                  .map(number -> Schemas.column(number.column()))
                  .toArray(Column[]::new));
      columns.add(
          udf(read, SQLDataTypes.VectorType())
              .apply(cells)
              .as(Encoding.NUMBERS_NAME, numbersField(encoding).metadata()));
    }
    UDF1<Object, String> level = Cells::level;
    textColumns(encoding)
        .forEach(
            (output, input) ->
                columns.add(
                    udf(level, DataTypes.StringType).apply(Schemas.column(input)).as(output)));
    return dataset.select(columns.toArray(Column[]::new));
  }

  public static StructType schema(StructType schema, Encoding encoding) {
    StructType result =
        encoding.numbers().isEmpty() ? schema : Schemas.append(schema, numbersField(encoding));
    for (String output : textColumns(encoding).keySet()) {
      result =
          Schemas.append(result, DataTypes.createStructField(output, DataTypes.StringType, true));
    }
    return result;
  }

  private static StructField numbersField(Encoding encoding) {
    return new AttributeGroup(Encoding.NUMBERS_NAME, encoding.numericSize()).toStructField();
  }

  /** Each cleaned text column, and the column that it comes from. */
  private static Map<String, String> textColumns(Encoding encoding) {
    Map<String, String> columns = new LinkedHashMap<>();
    IntStream.range(0, encoding.categories().size())
        .forEach(i -> columns.put(Encoding.levelName(i), encoding.categories().get(i).column()));
    IntStream.range(0, encoding.hashed().size())
        .forEach(i -> columns.put(Encoding.hashName(i), encoding.hashed().get(i)));
    return columns;
  }
}
