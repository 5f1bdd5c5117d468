package prestoml.files;

import java.io.IOException;
import java.time.Instant;
import java.time.LocalTime;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.apache.hadoop.fs.Path;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.hadoop.util.HadoopInputFile;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.PrimitiveType;
import org.apache.parquet.schema.Type;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.DataFrameReader;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.execution.datasources.parquet.ParquetToSparkSchemaConverter;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import prestoml.spark.sql.Failures;
import prestoml.spark.sql.Schemas;

/** Reads Parquet, with the types that pandas and Arrow write and Spark refuses. */
final class ParquetFiles {

  private ParquetFiles() {}

  static Dataset<Row> read(SparkSession spark, Source source) {
    try {
      return source.load(spark.read().format("parquet").option("mergeSchema", true));
    } catch (Exception e) { // Scala throws the checked AnalysisException without declaring it.
      if (Failures.causes(e)
          .noneMatch(
              cause ->
                  String.valueOf(cause.getMessage())
                      .matches(
                          "(?is).*(Illegal Parquet type|Parquet type not|Unsupported Parquet type|PARQUET_TYPE_|UNSUPPORTED_TIME_TYPE).*"))) {
        throw e;
      }
      return withPlainTypes(spark, source);
    }
  }

  /**
   * Reads such a column as the plain numbers or bytes that it is stored in, and makes times of the
   * times. Files may differ in their units, so those of each schema are read apart.
   */
  private static Dataset<Row> withPlainTypes(SparkSession spark, Source source) {
    Map<MessageType, List<Path>> layouts =
        source.files().parallelStream()
            .collect(
                Collectors.groupingBy(
                    file -> schema(file, source), LinkedHashMap::new, Collectors.toList()));
    ParquetToSparkSchemaConverter converter =
        new ParquetToSparkSchemaConverter(spark.sessionState().conf());
    Set<String> refused =
        layouts.keySet().stream()
            .flatMap(layout -> layout.getFields().stream())
            .filter(column -> column.isPrimitive() && !isReadable(converter, column))
            .map(Type::getName)
            .collect(Collectors.toSet());
    List<Dataset<Row>> parts = new ArrayList<>();
    layouts.forEach(
        (layout, files) -> {
          Function<DataFrameReader, Dataset<Row>> load =
              layouts.size() == 1
                  ? source::load
                  : reader -> source.partitions().addTo(source.load(reader, files));
          parts.add(
              mended(
                  layout,
                  refused,
                  converter,
                  schema -> load.apply(spark.read().format("parquet").schema(schema))));
        });
    return parts.stream().reduce((one, other) -> one.unionByName(other, true)).orElseThrow();
  }

  private static Dataset<Row> mended(
      MessageType stored,
      Set<String> refused,
      ParquetToSparkSchemaConverter converter,
      Function<StructType, Dataset<Row>> load) {
    List<StructField> fields = new ArrayList<>();
    Map<String, Column> mended = new HashMap<>();
    for (Type column : stored.getFields()) {
      Type type = column;
      if (column.isPrimitive()
          && refused.contains(column.getName())
          && (!isReadable(converter, column) || isTime(column))) {
        PrimitiveType own = column.asPrimitiveType();
        type =
            new PrimitiveType(
                own.getRepetition(),
                own.getPrimitiveTypeName(),
                own.getTypeLength(),
                own.getName());
        mended.put(own.getName(), asTime(own));
      }
      fields.add(converter.convert(new MessageType("table", type)).fields()[0]);
    }
    Dataset<Row> plain = load.apply(new StructType(fields.toArray(StructField[]::new)));
    return plain.select(
        Arrays.stream(plain.columns())
            .map(name -> mended.getOrDefault(name, Schemas.column(name)).as(name))
            .toArray(Column[]::new));
  }

  private static MessageType schema(Path file, Source source) {
    try (ParquetFileReader reader =
        ParquetFileReader.open(HadoopInputFile.fromPath(file, source.hadoop()))) {
      return reader.getFileMetaData().getSchema();
    } catch (IOException e) {
      throw Source.unreadable(file.getName(), e);
    }
  }

  private static boolean isReadable(ParquetToSparkSchemaConverter converter, Type column) {
    try {
      // Spark 4 has a type for a time of day, and reads it only on request.
      return !converter
          .convert(new MessageType("table", column))
          .fields()[0]
          .dataType()
          .simpleString()
          .startsWith("time(");
    } catch (Exception e) { // Scala throws the checked AnalysisException without declaring it.
      return false;
    }
  }

  private static boolean isTime(Type column) {
    return column.getLogicalTypeAnnotation()
            instanceof LogicalTypeAnnotation.TimestampLogicalTypeAnnotation
        || column.asPrimitiveType().getPrimitiveTypeName() == PrimitiveType.PrimitiveTypeName.INT96;
  }

  /** ISO text keeps every digit. */
  private static Column asTime(PrimitiveType type) {
    LogicalTypeAnnotation meaning = type.getLogicalTypeAnnotation();
    UDF1<Number, String> text;
    if (meaning instanceof LogicalTypeAnnotation.TimestampLogicalTypeAnnotation stamp) {
      ChronoUnit unit = ChronoUnit.valueOf(stamp.getUnit().name());
      String zone = stamp.isAdjustedToUTC() ? "Z" : "";
      text =
          count ->
              count == null
                  ? null
                  : Instant.EPOCH.plus(count.longValue(), unit).toString().replace("Z", zone);
    } else if (meaning instanceof LogicalTypeAnnotation.TimeLogicalTypeAnnotation time) {
      ChronoUnit unit = ChronoUnit.valueOf(time.getUnit().name());
      text =
          count ->
              count == null
                  ? null
                  : DateTimeFormatter.ISO_LOCAL_TIME.format(
                      LocalTime.MIDNIGHT.plus(count.longValue(), unit));
    } else {
      Column stored = Schemas.column(type.getName());
      return isTime(type)
          ? functions.date_format(stored, "yyyy-MM-dd'T'HH:mm:ss.SSSSSSXXX")
          : stored;
    }
    return functions.udf(text, DataTypes.StringType).apply(Schemas.column(type.getName()));
  }
}
