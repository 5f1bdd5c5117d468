package prestoml.columns;

import static org.apache.spark.sql.functions.udf;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import prestoml.blocks.BadInputException;
import prestoml.distributed.Bytes;
import prestoml.distributed.Schemas;
import prestoml.scoring.Cells;

/** The profiles of some of a table's columns, and the checks that follow from them. */
public final class Profile {
  private static final int FEW_LEVELS = 20;

  private final Table table;
  private final long rows;
  private final Map<String, ColumnProfile> columns = new LinkedHashMap<>();

  private record Totals(long rows, ColumnProfile[] columns) implements Serializable {
    static Totals of(Iterator<Row> rows, int width) {
      ColumnProfile[] columns = new ColumnProfile[width];
      Arrays.setAll(columns, i -> new ColumnProfile());
      long count = 0;
      for (; rows.hasNext(); count++) {
        Row row = rows.next();
        for (int i = 0; i < width; i++) {
          columns[i].add(row.get(i));
        }
      }
      return new Totals(count, columns);
    }

    static byte[] merge(byte[] first, byte[] second) {
      Totals one = Bytes.read(first, Totals.class);
      Totals other = Bytes.read(second, Totals.class);
      IntStream.range(0, one.columns.length).forEach(i -> one.columns[i].merge(other.columns[i]));
      return Bytes.of(new Totals(one.rows + other.rows, one.columns));
    }
  }

  /** Reads the whole table once. */
  public Profile(Table table, Collection<String> names) {
    this.table = table;
    List<String> distinct = names.stream().distinct().toList();
    int width = distinct.size();
    JavaRDD<byte[]> parts =
        table
            .data()
            .select(distinct.stream().map(Schemas::column).toArray(Column[]::new))
            .javaRDD()
            .mapPartitions(part -> List.of(Bytes.of(Totals.of(part, width))).iterator());
    Totals totals =
        table.guarded(
            () ->
                parts.getNumPartitions() == 0
                    ? new Totals(0, null)
                    : Bytes.read(parts.treeReduce(Totals::merge), Totals.class));
    rows = totals.rows;
    if (rows == 0) {
      throw new BadInputException(table.name() + " has no rows.");
    }
    IntStream.range(0, width).forEach(i -> columns.put(distinct.get(i), totals.columns[i]));
  }

  /** Profiles the outcome's columns and all that may become features. */
  public static Profile of(Table table, OutcomeColumns outcome, FeatureChoice choice) {
    return new Profile(
        table,
        Stream.concat(outcome.roles().keySet().stream(), choice.candidates(table).stream())
            .toList());
  }

  public Table table() {
    return table;
  }

  public long rows() {
    return rows;
  }

  String spell(Setting setting) {
    return table.spell(setting);
  }

  ColumnProfile of(String column) {
    return columns.get(column);
  }

  /**
   * Whether the cells are all numbers and flags, or mostly numbers, or many different numbers and
   * one word.
   */
  boolean isMostlyNumeric(String column) {
    ColumnProfile profile = of(column);
    return profile.flagWords + profile.numeric() == rows - profile.missing
        || 2 * profile.numeric() > rows - profile.missing
        || (!(profile.withPoint.straysVary && profile.withComma.straysVary)
            && (profile.levels == null || profile.levels.size() > FEW_LEVELS));
  }

  /**
   * Whether a column writes decimal commas: as the user says, as its own cells show, as the other
   * numeric columns all show, or as {@code otherwise} has it. What is still ambiguous is refused.
   */
  boolean decimalComma(String column, Optional<Boolean> otherwise) {
    ColumnProfile profile = of(column);
    return table
        .decimalComma()
        .or(profile::showsDecimalComma)
        .or(this::sharedDecimalComma)
        .or(() -> otherwise)
        .orElseGet(
            () -> {
              if (profile.ambiguous == null
                  || (!profile.ambiguous.contains(",") && table.favoursDecimalPoint())) {
                return false;
              }
              throw fault(
                  column,
                  profile.ambiguous,
                  "whose mark may be a decimal mark or may group thousands. "
                      + table.decimalAdvice());
            });
  }

  private Optional<Boolean> sharedDecimalComma() {
    Set<Boolean> shown =
        columns.keySet().stream()
            .filter(this::isMostlyNumeric)
            .flatMap(name -> of(name).showsDecimalComma().stream())
            .collect(Collectors.toSet());
    return shown.size() == 1 ? shown.stream().findFirst() : Optional.empty();
  }

  /**
   * Refuses a column unless each of its cells is a number or missing, or each is a flag or missing.
   */
  void requireNumbers(String column, boolean decimalComma, String advice) {
    ColumnProfile profile = of(column);
    ColumnProfile.Numbers numbers = profile.numbers(decimalComma);
    boolean flags =
        profile.flagWords + numbers.count == rows - profile.missing
            && numbers.whole
            && numbers.min >= 0
            && numbers.max <= 1;
    if (numbers.stray != null && !flags) {
      throw fault(
          column,
          numbers.stray,
          "which is not a number" + (decimalComma ? " with a decimal comma. " : ". ") + advice);
    }
  }

  /** Refuses a column with a missing cell. */
  void requirePresent(String column, Predicate<Object> isMissing, String what) {
    ColumnProfile profile = of(column);
    if (profile.missing > 0
        && (profile.levels == null
            || profile.levels.containsKey(Cells.MISSING)
            || profile.levels.keySet().stream().anyMatch(isMissing))) {
      throw new BadInputException(
          table.locate(column, isMissing::test)
              + " has no value in column "
              + Cells.quote(column)
              + ", but every row needs "
              + what
              + ". Fill or remove such rows; none is dropped silently.");
    }
  }

  /** An error that names the line, the column and the cell. */
  BadInputException fault(String column, String cell, String explanation) {
    return new BadInputException(
        table.locate(column, text -> Cells.level(text).equals(Cells.level(cell)))
            + " has "
            + Cells.quote(cell)
            + " in column "
            + Cells.quote(column)
            + ", "
            + explanation);
  }

  /**
   * The number of distinct values in each column: exact where they are few, else within about 2%.
   */
  Map<String, Long> distinct(List<String> names) {
    Map<String, Long> counts = new HashMap<>();
    names.stream()
        .filter(name -> of(name).levels != null)
        .forEach(name -> counts.put(name, (long) of(name).levels.size()));
    List<String> many = names.stream().filter(name -> of(name).levels == null).toList();
    if (!many.isEmpty()) {
      Row row =
          table
              .data()
              .select(
                  many.stream()
                      .map(
                          name ->
                              functions.approx_count_distinct(
                                  Schemas.column(name).cast(DataTypes.StringType), 0.02))
                      .toArray(Column[]::new))
              .first();
      IntStream.range(0, many.size()).forEach(i -> counts.put(many.get(i), row.getLong(i)));
    }
    return counts;
  }

  /** A column as doubles; NaN where a cell is neither a number nor a flag. */
  public static Column asNumbers(String column, boolean decimalComma) {
    UDF1<Object, Double> read = cell -> Cells.numberOrFlag(cell, decimalComma);
    return udf(read, DataTypes.DoubleType).apply(Schemas.column(column));
  }
}
