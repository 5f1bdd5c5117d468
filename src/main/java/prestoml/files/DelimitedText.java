package prestoml.files;

import java.io.StringReader;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.hadoop.fs.Path;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import prestoml.data.BatchRow;
import prestoml.parse.Cells;
import prestoml.spark.sql.Schemas;
import prestoml.util.BadInputException;
import prestoml.util.Iterators;

/** CSV and its relatives, read as text once their dialect is known. */
final class DelimitedText {
  private static final String UNPARSED = "prestoml_unparsed";
  private static final int FILES_SAMPLED = 50;

  private final Source source;
  private final Dialect dialect;

  DelimitedText(Source source, Collection<String> wanted, ReadOptions options) {
    this.source = source;
    List<Path> files = source.files();
    int stride = (files.size() + FILES_SAMPLED - 1) / FILES_SAMPLED;
    dialect =
        IntStream.iterate(0, i -> i < files.size(), i -> i + stride)
            .mapToObj(i -> Dialect.detect(source.sample(files.get(i)), wanted, options))
            .reduce(this::agree)
            .orElseThrow();
  }

  private Dialect agree(Dialect one, Dialect other) {
    if (!one.header().equals(other.header()) || one.delimiter() != other.delimiter()) {
      throw new BadInputException(
          "The files of %s differ. One has the columns %s (%s), and another %s (%s). Give them one layout.",
          source.name(),
          Schemas.list(one.header()),
          one.describe(),
          Schemas.list(other.header()),
          other.describe());
    }
    if (!one.charset().equals(other.charset())) {
      throw new BadInputException(
          "Some files of %s read as %s and some as %s. Give --encoding.",
          source.name(), one.charset(), other.charset());
    }
    return new Dialect(
        one.charset(),
        one.delimiter(),
        Stream.concat(one.titles().stream(), other.titles().stream()).distinct().toList(),
        one.header(),
        one.multiline() || other.multiline(),
        one.padded() && other.padded(),
        one.remark());
  }

  Dialect dialect() {
    return dialect;
  }

  /** The data rows as text, in columns named by position, followed by any partition columns. */
  Dataset<Row> read(SparkSession spark) {
    StructField[] fields = new StructField[dialect.header().size()];
    Arrays.setAll(
        fields, i -> DataTypes.createStructField(position(i), DataTypes.StringType, true));
    StructType schema = new StructType(fields).add(UNPARSED, DataTypes.StringType);
    Dataset<Row> lines =
        source.load(
            spark
                .read()
                .format("csv")
                .schema(schema)
                .option("sep", String.valueOf(dialect.delimiter()))
                .option("encoding", dialect.charset())
                .option("multiLine", dialect.multiline())
                .option("escape", "\"")
                .option("ignoreLeadingWhiteSpace", !dialect.padded())
                .option("ignoreTrailingWhiteSpace", !dialect.padded())
                .option("columnNameOfCorruptRecord", UNPARSED)
                .option("maxCharsPerColumn", Limits.LINE_CHARACTERS));
    Column[] cells = Arrays.stream(schema.fieldNames()).map(functions::col).toArray(Column[]::new);
    Column joined = functions.concat_ws("", Arrays.copyOf(cells, cells.length - 1));
    // Handing a function every cell takes as long as parsing them, so only a doubtful line is.
    Column plain = functions.udf(PlainData.of(dialect), DataTypes.BooleanType).apply(joined);
    Column judged =
        functions.udf(new DataRows(dialect), DataTypes.BooleanType).apply(functions.struct(cells));
    Column isData =
        functions.when(functions.col(UNPARSED).isNull().and(plain), true).otherwise(judged);
    return lines.filter(isData).drop(UNPARSED);
  }

  /**
   * The cells at these positions of each line, if they can be had faster than through {@link
   * #read}.
   */
  Optional<JavaRDD<BatchRow>> split(SparkSession spark, int[] positions) {
    if (!LineSplitter.suits(dialect)
        || Arrays.stream(positions).anyMatch(at -> at < 0 || at >= dialect.header().size())) {
      return Optional.empty();
    }
    Dialect shipped = dialect;
    StructType schema = new StructType().add(UNPARSED, DataTypes.StringType);
    Dataset<Row> text = source.load(spark.read().format("text").schema(schema));
    JavaRDD<byte[]> lines =
        text.select(functions.col(UNPARSED).cast(DataTypes.BinaryType))
            .as(Encoders.BINARY())
            .javaRDD();
    return Optional.of(
        lines.mapPartitions(
            part -> Iterators.flatMap(part, new LineSplitter(shipped, positions)::rows)));
  }

  static String position(int index) {
    return "prestoml_cell_" + index;
  }

  /**
   * Passes most data rows at a glance, from their cells run together. No trimming or normalising
   * touches digits, so a row whose digits differ from those of a line to skip is not that line.
   *
   * @param skipped the digits of the header, of each title and of a blank row
   */
  private record PlainData(String[] skipped) implements UDF1<String, Boolean> {
    static PlainData of(Dialect dialect) {
      return new PlainData(
          Stream.concat(Stream.of(dialect.header(), List.<String>of()), dialect.titles().stream())
              .map(cells -> String.join("", cells).replaceAll("[^0-9]", ""))
              .toArray(String[]::new));
    }

    @Override
    public Boolean call(String line) {
      for (String digits : skipped) {
        if (hasDigits(line, digits)) {
          return false;
        }
      }
      return line.length() <= Limits.LINE_CHARACTERS && line.indexOf('\uFFFD') < 0;
    }

    private static boolean hasDigits(String line, String digits) {
      int matched = 0;
      for (int i = 0; i < line.length(); i++) {
        char c = line.charAt(i);
        if (c >= '0' && c <= '9' && (matched == digits.length() || c != digits.charAt(matched++))) {
          return false;
        }
      }
      return matched == digits.length();
    }
  }

  /** Passes data rows, skips headers, titles and blank rows, and refuses whatever else there is. */
  private record DataRows(Dialect dialect) implements UDF1<Row, Boolean> {
    @Override
    public Boolean call(Row row) {
      int width = dialect.header().size();
      List<String> cells = new ArrayList<>(width);
      for (int i = 0; i < width; i++) {
        cells.add(Cells.text(row.get(i)));
      }
      boolean data = dialect.isData(cells, "A line");
      // Spark pads or cuts a row with the wrong number of cells, and keeps its text beside it.
      if (row.isNullAt(width) || (!data && dialect.multiline())) {
        return data;
      }
      return dialect.isData(
          Records.read(new StringReader(row.getString(width)), dialect.delimiter(), "The input")
              .filter(line -> !line.isBlank())
              .findFirst()
              .map(line -> Dialect.trimmed(line.cells()))
              .orElse(List.of()),
          "A line");
    }
  }
}
