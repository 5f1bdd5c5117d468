package prestoml.files;

import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;
import prestoml.blocks.BadInputException;
import prestoml.columns.Setting;
import prestoml.columns.Table;
import prestoml.distributed.Failures;
import prestoml.distributed.Schemas;
import prestoml.scoring.Cells;
import prestoml.sheets.Sheets;

/** A table that Spark reads from the user's files. */
public final class FileTable implements Table {
  private static final String POSITION = "prestoml_position";

  private final Source source;
  private final Format format;
  private final ReadOptions options;
  private final Optional<DelimitedText> text;
  private final Dataset<Row> data;

  /** {@code wanted} are columns that the table must have; they show which line is the header. */
  public FileTable(
      SparkSession spark, Source source, Collection<String> wanted, ReadOptions options) {
    this.source = source;
    this.options = options;
    Source.Sample sample = source.sample(source.files().get(0));
    Format shown = Format.ofContent(sample.bytes(), sample.name());
    format = shown.delimited() ? Format.ofName(sample.name()).orElse(shown) : shown;
    text =
        format.delimited()
            ? Optional.of(new DelimitedText(source, wanted, options))
            : Optional.empty();
    Dataset<Row> raw =
        text.map(delimited -> delimited.read(spark))
            .orElseGet(
                () ->
                    guarded(
                        () ->
                            format == Format.JSON
                                ? JsonLines.read(spark, source, sample, options)
                                : source.load(
                                    spark
                                        .read()
                                        .format(format.source())
                                        .option("mergeSchema", true))));
    if (raw.columns().length > Limits.COLUMNS) {
      throw Limits.manyColumns(source.name());
    }
    data = raw.toDF(names(raw.columns(), wanted));
    wanted.forEach(name -> Schemas.field(data.schema(), name));
  }

  /**
   * Trims the names, gives unnamed columns Spark's usual names, and spells wanted ones as asked.
   */
  private String[] names(String[] columns, Collection<String> wanted) {
    List<String> header = text.map(delimited -> delimited.dialect().header()).orElse(List.of());
    Map<String, String> spelling =
        wanted.stream()
            .collect(Collectors.toMap(Dialect::key, name -> name, (first, second) -> first));
    Set<String> seen = new HashSet<>();
    String[] names = new String[columns.length];
    for (int i = 0; i < names.length; i++) {
      String name = Cells.text(i < header.size() ? header.get(i) : columns[i]);
      names[i] = name.isEmpty() ? "_c" + i : spelling.getOrDefault(Dialect.key(name), name);
      if (!seen.add(Dialect.key(names[i]))) {
        throw new BadInputException(
            source.name() + " has two columns named " + Cells.quote(name) + ". Rename one.");
      }
      if (Dialect.key(name).startsWith("prestoml_")) {
        throw new BadInputException(
            "Column "
                + Cells.quote(name)
                + " starts with prestoml_, which is reserved. Rename it.");
      }
    }
    return names;
  }

  @Override
  public <T> T guarded(Supplier<T> read) {
    try {
      return Failures.unwrapped(read);
    } catch (Exception e) { // Scala throws the checked SparkException without declaring it.
      List<Throwable> causes =
          Stream.<Throwable>iterate(e, Objects::nonNull, Throwable::getCause).toList();
      if (causes.stream().noneMatch(FileTable::blamesTheFile)) {
        throw e;
      }
      // Reading the text again meets the same fault, and can name its line.
      text.ifPresent(delimited -> delimited.locate(cells -> false));
      String cause =
          String.valueOf(causes.get(causes.size() - 1).getMessage()).lines().findFirst().orElse("");
      throw e instanceof BadInputException known
          ? known
          : new BadInputException("Cannot read " + source.name() + " as " + format + ": " + cause);
    }
  }

  private static boolean blamesTheFile(Throwable failure) {
    return failure instanceof BadInputException
        || failure instanceof org.apache.spark.sql.AnalysisException
        || failure instanceof java.io.EOFException
        || failure instanceof java.util.zip.ZipException
        || failure.getClass().getName().matches(".*\\.(univocity|jackson|parquet|orc)\\..*")
        || String.valueOf(failure.getMessage())
            .matches(
                "(?s).*(FAILED_READ_FILE|MALFORMED_RECORD|CANNOT_READ_FILE|CANNOT_MERGE_SCHEMAS|is not a Parquet file).*");
  }

  @Override
  public Dataset<Row> data() {
    return data;
  }

  @Override
  public Sheets sheets(List<String> names) {
    int[] positions = names.stream().mapToInt(List.of(data.columns())::indexOf).toArray();
    return text.flatMap(delimited -> delimited.split(data.sparkSession(), positions))
        .map(rows -> new Sheets(names, rows))
        .orElseGet(() -> Table.super.sheets(names));
  }

  @Override
  public boolean isPlainText() {
    return source.files().size() == 1
        && text.filter(delimited -> delimited.dialect().header().size() == data.columns().length)
            .isPresent();
  }

  /** Spark reads the largest pieces first, which keeps the order only within a single file. */
  @Override
  public Dataset<Row> inFileOrder() {
    if (source.files().size() == 1) {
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
  public String name() {
    return source.name();
  }

  @Override
  public Optional<Boolean> decimalComma() {
    return options.decimalComma();
  }

  /** Semicolons suggest a locale with decimal commas. */
  @Override
  public boolean favoursDecimalPoint() {
    return text.map(delimited -> delimited.dialect().delimiter() != ';').orElse(true);
  }

  @Override
  public String locate(String column, Predicate<String> test) {
    int index = List.of(data.columns()).indexOf(column);
    Optional<String> found =
        format == Format.JSON
            ? JsonLines.locate(source.sample(source.files().get(0)), column, test)
            : text.filter(delimited -> index < delimited.dialect().header().size())
                .flatMap(
                    delimited ->
                        delimited.locate(
                            cells -> test.test(index < cells.size() ? cells.get(index) : "")));
    return found.orElseGet(() -> Table.super.locate(column, test));
  }

  @Override
  public String spell(Setting setting) {
    return setting.flag();
  }

  @Override
  public String decimalAdvice() {
    return "Give --decimal point or --decimal comma.";
  }

  @Override
  public String describe() {
    return format
        + (source.files().size() > 1 ? ", " + source.files().size() + " files" : "")
        + text.map(delimited -> ", " + delimited.dialect().describe()).orElse("");
  }
}
