package prestoml;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.udf;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.spark.ml.Transformer;
import org.apache.spark.ml.attribute.AttributeGroup;
import org.apache.spark.ml.linalg.DenseVector;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWritable;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import prestoml.distributed.Schemas;
import prestoml.scoring.Cells;
import prestoml.scoring.Encoding;
import prestoml.scoring.Json;
import prestoml.storage.StageReader;
import prestoml.storage.StageWriter;
import prestoml.storage.Stages;

/**
 * The stage of a command-line model that reads a table's raw cells. It turns the numeric columns
 * into one vector and cleans the text of each category, for Spark's own feature stages to encode.
 * It is public only so that Spark can load such a model; do not build one yourself.
 */
public final class ColumnParser extends Transformer implements MLWritable {
  private static final long serialVersionUID = 1L;

  private final String uid;

  public ColumnParser() {
    this(Stages.randomUid("columnParser"));
  }

  public ColumnParser(String uid) {
    this.uid = uid;
  }

  @Override
  public String uid() {
    return uid;
  }

  /** How each column is read, as JSON. */
  public Param<String> encoding() {
    return new Param<>(this, "encoding", "how each column is read, as JSON");
  }

  private Encoding parsed() {
    return Json.read(getOrDefault(encoding()), Encoding.class);
  }

  @Override
  public Dataset<Row> transform(Dataset<?> dataset) {
    transformSchema(dataset.schema());
    Encoding encoding = parsed();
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

  @Override
  public StructType transformSchema(StructType schema) {
    Encoding encoding = parsed();
    encoding.columns().forEach(name -> Schemas.field(schema, name));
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

  @Override
  public ColumnParser copy(ParamMap extra) {
    return copyValues(new ColumnParser(uid), extra);
  }

  @Override
  public MLWriter write() {
    return new StageWriter(this, Optional.empty());
  }

  public static MLReader<ColumnParser> read() {
    return new StageReader<>(ColumnParser.class, saved -> new ColumnParser(saved.uid()));
  }
}
