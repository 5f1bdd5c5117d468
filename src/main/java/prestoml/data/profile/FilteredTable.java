package prestoml.data.profile;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.apache.spark.SparkThrowable;
import org.apache.spark.sql.AnalysisException;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RuntimeConfig;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import prestoml.data.Table;
import prestoml.data.TablePart;
import prestoml.parse.Cells;
import prestoml.parse.TimeFormat;
import prestoml.spark.sql.Failures;
import prestoml.spark.sql.Marks;
import prestoml.spark.sql.Schemas;
import prestoml.util.BadInputException;

/**
 * The rows of a table that meet a SQL condition. In a text file, the condition sees a column of
 * numbers as numbers, and one of times as times; as text, 9 would come after 10.
 */
public final class FilteredTable implements TablePart {
  private static final String AS_WRITTEN = "prestoml_text_";

  private static final String ANSI = "spark.sql.ansi.enabled";

  private final Table whole;
  private final List<String> named;
  private final String condition;
  private final Map<String, Column> numbers;
  private final Map<String, Column> times;
  private final Dataset<Row> data;

  /** Reads the table once if the condition names a column that has no type. */
  public static FilteredTable of(Table whole, String condition) {
    List<String> named =
        whole.untypedColumns().stream().filter(name -> isNamed(name, condition)).toList();
    Map<String, Column> numbers = new HashMap<>();
    Map<String, Column> times = new HashMap<>();
    if (!named.isEmpty()) {
      Profile profile = Profile.ofNewRows(whole, named, Map.of());
      named.forEach(name -> asNumbers(profile, name).ifPresent(own -> numbers.put(name, own)));
      named.forEach(name -> asTimes(profile, name).ifPresent(own -> times.put(name, own)));
    }
    return new FilteredTable(whole, condition, named, numbers, times);
  }

  private FilteredTable(
      Table whole,
      String condition,
      List<String> named,
      Map<String, Column> numbers,
      Map<String, Column> times) {
    this.whole = whole;
    this.condition = condition;
    this.named = named;
    this.numbers = numbers;
    this.times = times;
    try {
      data = filtered(whole.data());
    } catch (Exception e) { // Scala throws the checked AnalysisException without declaring it.
      if (e instanceof AnalysisException) {
        throw fault(e);
      }
      throw e;
    }
  }

  private static boolean isNamed(String column, String condition) {
    return Pattern.compile("(?iU)(?<!\\w)" + Pattern.quote(column.replace("`", "``")) + "(?!\\w)")
        .matcher(condition)
        .find();
  }

  /** Codes with leading zeros, and numbers too long for a double, stay text. */
  private static Optional<Column> asNumbers(Profile profile, String name) {
    ColumnProfile cells = profile.of(name);
    if (cells.padded || cells.numeric() == 0 || cells.numeric() + cells.missing < profile.rows()) {
      return Optional.empty();
    }
    boolean decimalComma = profile.decimalComma(name);
    ColumnProfile.Numbers values = cells.numbers(decimalComma);
    if (values.whole && Math.max(values.max, -values.min) >= 0x1p53) {
      return Optional.empty();
    }
    UDF1<String, Double> read =
        cell -> Optional.of(Cells.number(cell, decimalComma)).filter(Double::isFinite).orElse(null);
    Column column = functions.udf(read, DataTypes.DoubleType).apply(Schemas.column(name));
    return Optional.of(values.whole ? column.cast(DataTypes.LongType) : column);
  }

  /** Of whole dates in text. A total's name among them is empty. */
  private static Optional<Column> asTimes(Profile given, String name) {
    Table whole = given.table();

    Column cells = ScoringChecks.unlessTotal(name);
    Profile profile =
        given.of(name).dates > 0 && given.of(name).times.strays().anyMatch(RowMarks::isWord)
            ? Profile.ofNewRows(
                whole.revised(whole.data().withColumn(name, cells)), List.of(name), Map.of())
            : given;
    TimeTally tally = profile.of(name).times;
    if (tally.numbers > 0 || !tally.isReadable() || !tally.anyDay) {
      return Optional.empty();
    }
    TimeFormat reading = new TimeColumn(profile, name).reading();
    UDF1<String, Long> read =
        cell ->
            Optional.ofNullable(reading.read(cell))
                .filter(time -> time.day() != null)
                .map(time -> time.micros(reading.zoneId()))
                .orElse(null);
    Column time =
        functions.timestamp_micros(
            functions.udf(read, DataTypes.LongType).apply(Schemas.column(name)));
    return Optional.of(tally.anyClock ? time : time.cast(DataTypes.DateType));
  }

  /** The same condition on some of the whole's rows. */
  public Table among(Dataset<Row> rows) {
    return revised(filtered(rows));
  }

  private Dataset<Row> filtered(Dataset<Row> rows) {
    List<Column> seen = new ArrayList<>();
    String[] names = rows.columns();
    Column[] kept = Arrays.stream(names).map(Schemas::column).toArray(Column[]::new);
    for (int i = 0; i < names.length; i++) {
      if (named.contains(names[i])) {
        Column text = functions.nullif(functions.trim(kept[i]), functions.lit(""));
        seen.add(numbers.getOrDefault(names[i], times.getOrDefault(names[i], text)).as(names[i]));
        seen.add(kept[i].as(AS_WRITTEN + i));
        kept[i] = functions.col(AS_WRITTEN + i).as(names[i]);
      } else {
        seen.add(kept[i]);
      }
    }
    Dataset<Row> typed = rows.select(seen.toArray(Column[]::new));
    boolean padded =
        Arrays.stream(whole.data().schema().fields())
            .anyMatch(
                field ->
                    field.metadata().contains(Marks.PADDED) && isNamed(field.name(), condition));
    return (padded || numbers.size() < named.size()
            ? filteredStrictly(typed)
            : typed.filter(condition))
        .select(kept);
  }

  /**
   * Left to itself, Spark 3.5 compares the text 9.5 with the number 9 as 9, and drops a row that
   * holds a word.
   */
  private Dataset<Row> filteredStrictly(Dataset<Row> rows) {
    RuntimeConfig settings = rows.sparkSession().conf();
    String before = settings.get(ANSI);
    settings.set(ANSI, "true");
    try {
      return rows.filter(condition);
    } finally {
      settings.set(ANSI, before);
    }
  }

  private BadInputException fault(Throwable cause) {
    String advice =
        " Write a date as '2025-01-31', or as 20250131 if the column holds such numbers.";
    String reason = Failures.firstLine(cause).replaceFirst(" Correct the value as per.*", advice);
    return new BadInputException(
        "Cannot apply the condition %s: %s", Cells.quote(condition), Cells.printable(reason));
  }

  @Override
  public <T> T guarded(Supplier<T> read) {
    try {
      return whole.guarded(read);
    } catch (Exception e) { // Scala throws the checked SparkException without declaring it.
      // SQL's states from 22000 are those of data that an expression cannot take.
      Optional<Throwable> cause =
          Failures.causes(e)
              .filter(
                  one ->
                      one instanceof SparkThrowable known
                          && String.valueOf(known.getSqlState()).startsWith("22"))
              .findFirst();
      if (cause.isPresent()) {
        throw fault(cause.get());
      }
      throw e;
    }
  }

  @Override
  public Table whole() {
    return whole;
  }

  @Override
  public Dataset<Row> data() {
    return data;
  }

  @Override
  public Dataset<Row> inFileOrder() {
    return filtered(whole.inFileOrder());
  }

  @Override
  public String name() {
    return whole.name() + " where " + Cells.printable(condition);
  }

  @Override
  public String describe() {
    return whole.describe() + ", where " + Cells.printable(condition);
  }
}
