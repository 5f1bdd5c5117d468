package prestoml;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.udf;

import com.esotericsoftware.kryo.DefaultSerializer;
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
import org.apache.spark.ml.linalg.SparseVector;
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
import prestoml.distributed.KryoAsJava;
import prestoml.distributed.Names;
import prestoml.distributed.RawRows;
import prestoml.distributed.Schemas;
import prestoml.scoring.Cells;
import prestoml.scoring.Encoder;
import prestoml.scoring.Encoding;
import prestoml.scoring.Features;
import prestoml.scoring.Json;
import prestoml.scoring.LinearEncoder;
import prestoml.scoring.NumberSource;
import prestoml.storage.StageReader;
import prestoml.storage.StageWriter;
import prestoml.storage.Stages;

/**
 * The stage of a command-line model that reads a table's raw cells. It turns them into the features
 * column. Format version 1 has no {@code outputCol}, and stops short: at one vector of the numbers
 * and each category's cleaned text, for Spark's own feature stages. It is public only so that Spark
 * can load such a model; do not build one yourself.
 */
@DefaultSerializer(KryoAsJava.class)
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
    return TextParams.of(this, "encoding", "how each column is read, as JSON");
  }

  /** What the columns held in training, as JSON. */
  public Param<String> seen() {
    return TextParams.of(this, "seen", "what the columns held in training, as JSON");
  }

  /** Output column with the features. */
  public Param<String> outputCol() {
    return TextParams.of(this, "outputCol", "output column with the features");
  }

  private Encoding parsed() {
    return Json.read(getOrDefault(encoding()), Encoding.class);
  }

  @Override
  public Dataset<Row> transform(Dataset<?> dataset) {
    transformSchema(dataset.schema());
    if (!isDefined(outputCol())) {
      return versionOne(dataset, parsed());
    }
    Encoder encoder = new LinearEncoder(parsed());
    UDF1<Row, Vector> encode =
        cells -> {
          Features row = RawRows.encode(encoder, cells);
          return new SparseVector(row.size(), row.indices(), row.values()).compressed();
        };
    StructField output = featuresField(encoder.size());
    Dataset<Row> encoded =
        dataset.select(
            col("*"),
            udf(encode, SQLDataTypes.VectorType())
                .apply(RawRows.cells(dataset.schema(), encoder))
                .as(output.name(), output.metadata()));
    NumberSource offset = parsed().offset();
    if (offset == null) {
      return encoded;
    }
    UDF1<Object, Double> read = cell -> RawRows.offset(offset, cell);
    return encoded.withColumn(
        Encoding.OFFSET_NAME,
        udf(read, DataTypes.DoubleType).apply(Names.column(dataset.schema(), offset.column())));
  }

  private StructField featuresField(int size) {
    return new AttributeGroup(getOrDefault(outputCol()), size).toStructField();
  }

  private static Dataset<Row> versionOne(Dataset<?> dataset, Encoding encoding) {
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
    if (isDefined(outputCol())) {
      StructType encoded = Schemas.append(schema, featuresField(encoding.size()));
      return encoding.offset() == null
          ? encoded
          : Schemas.append(
              encoded,
              DataTypes.createStructField(Encoding.OFFSET_NAME, DataTypes.DoubleType, true));
    }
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

  public static ColumnParser load(String path) {
    return read().load(path);
  }
}
