package prestoml.files;

import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import prestoml.data.ColumnBatches;
import prestoml.spark.sql.Marks;

/** A table that Spark reads from the user's files. */
final class FileTable implements InputTable {
  private static final String POSITION = "prestoml_position";

  private final SparkSession spark;
  private final Source source;
  private final Format format;
  private final ReadOptions options;
  private final Optional<DelimitedText> text;
  private final Dataset<Row> data;

  /** {@code wanted} are columns that the table must have; they show which line is the header. */
  FileTable(
      SparkSession spark,
      Source source,
      Format format,
      Source.Sample sample,
      Collection<String> wanted,
      ReadOptions options) {
    this.spark = spark;
    this.source = source;
    this.options = options;
    this.format = format;
    text =
        format.delimited()
            ? Optional.of(new DelimitedText(spark, source, wanted, options))
            : Optional.empty();
    Supplier<Dataset<Row>> typed =
        () ->
            switch (format) {
              case JSON -> JsonLines.read(spark, source, sample, wanted, options);
              case PARQUET -> ParquetFiles.read(spark, source);
              default -> source.load(spark.read().format("orc").option("mergeSchema", true));
            };
    Dataset<Row> raw = text.isPresent() ? text.get().read() : guarded(typed);
    data = Headers.named(raw, source.name(), header(), wanted);
  }

  private List<String> header() {
    return text.map(delimited -> delimited.dialect().header()).orElse(List.of());
  }

  @Override
  public <T> T guarded(Supplier<T> read) {
    // Reading the text again meets the same fault, and can name its line.
    return InputTable.guarded(read, source.name() + " as " + format, () -> search(cells -> false));
  }

  private Optional<String> search(LineSearch.Test test) {
    return text.flatMap(
        delimited -> new LineSearch(delimited.dialect(), test).first(spark, source));
  }

  @Override
  public List<String> untypedColumns() {
    Partitions partitions = source.partitions();
    boolean typedBySpark =
        partitions.areRegular(source.files()) && text.map(DelimitedText::isSplittable).orElse(true);
    return Arrays.stream(data.schema().fields())
        .filter(field -> partitions.keys().contains(field.name()) ? !typedBySpark : format.isText())
        .filter(field -> field.dataType().equals(DataTypes.StringType))
        .map(StructField::name)
        .toList();
  }

  @Override
  public Dataset<Row> data() {
    return data;
  }

  @Override
  public ColumnBatches batches(List<String> names) {
    int[] positions = names.stream().mapToInt(List.of(data.columns())::indexOf).toArray();
    return text.filter(
            unused -> names.stream().noneMatch(name -> Marks.isKey(data.schema().apply(name))))
        .flatMap(delimited -> delimited.split(positions))
        .map(rows -> new ColumnBatches(names, rows))
        .orElseGet(() -> InputTable.super.batches(names));
  }

  @Override
  public boolean isPlainText(boolean ordered) {
    return (!ordered || source.files().size() == 1) && header().size() == data.columns().length;
  }

  /**
   * Spark reads the largest pieces first, which keeps the order only within a single file. Files
   * that are streamed come in order.
   */
  @Override
  public Dataset<Row> inFileOrder() {
    if (source.files().size() == 1 || (format.isText() && data.inputFiles().length == 0)) {
      return data;
    }
    Column position =
        functions.struct(
            functions.input_file_name(),
            functions.input_file_block_start(),
            functions.monotonically_increasing_id());
    return data.withColumn(POSITION, position).sort(POSITION).drop(POSITION);
  }

  @Override
  public long skippedLines() {
    return text.map(DelimitedText::skippedLines).orElse(0L);
  }

  @Override
  public String name() {
    return source.name();
  }

  @Override
  public ReadOptions options() {
    return options;
  }

  /** Semicolons suggest a locale with decimal commas. */
  @Override
  public boolean favoursDecimalPoint() {
    return text.map(delimited -> delimited.dialect().delimiter() != ';').orElse(true);
  }

  @Override
  public String locate(String column, CellTest test) {
    int index = List.of(data.columns()).indexOf(column);
    Optional<String> found =
        format == Format.JSON
            ? JsonLines.locate(source.sample(source.files().get(0)), options, column, test)
            : index >= 0 && index < header().size()
                ? search(cells -> test.test(index < cells.size() ? cells.get(index) : ""))
                : Optional.empty();
    return found.orElseGet(() -> InputTable.super.locate(column, test));
  }

  @Override
  public String describe() {
    return format
        + (source.files().size() > 1 ? ", " + source.files().size() + " files" : "")
        + text.map(delimited -> ", " + delimited.dialect().describe()).orElse("");
  }
}
