package prestoml.data.profile;

import static org.apache.spark.sql.functions.udf;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.types.DataTypes;
import prestoml.data.ColumnBatch;
import prestoml.data.ColumnBatches;
import prestoml.data.Hints;
import prestoml.data.OptionName;
import prestoml.data.Table;
import prestoml.feature.Domain;
import prestoml.feature.FeatureMap;
import prestoml.parse.CellSource;
import prestoml.parse.Cells;
import prestoml.parse.LevelSource;
import prestoml.parse.NumberSource;
import prestoml.parse.TimeFormat;
import prestoml.parse.TokenSource;
import prestoml.spark.exec.ByteJobs;
import prestoml.spark.exec.Bytes;
import prestoml.spark.sql.Marks;
import prestoml.spark.sql.Schemas;
import prestoml.util.BadInputException;

/** The profiles of some of a table's columns, and the checks that follow from them. */
public final class Profile {
  private static final int FEW_LEVELS = 20;

  private final Table table;
  private final long rows;
  private final Map<String, ColumnProfile> columns;

  private record Totals(long rows, ColumnProfile[] columns) implements Serializable {
    static Totals of(Iterator<ColumnBatch> batches, int[] positions, Known known) {
      ColumnProfile[] columns = new ColumnProfile[positions.length];
      Arrays.setAll(columns, i -> new ColumnProfile(known.columns.get(i).source(), known.zone));
      long rows = 0;
      while (batches.hasNext()) {
        ColumnBatch batch = batches.next();
        rows += batch.rows();
        for (int i = 0; i < columns.length; i++) {
          add(
              batch.cells(positions[i]),
              batch.counts(positions[i]),
              known.columns.get(i),
              columns[i]);
        }
      }
      return new Totals(rows, columns);
    }

    private static void add(
        Object[] cells, int[] counts, Domain.Levels domain, ColumnProfile into) {
      for (int code = 0; code < cells.length; code++) {
        into.add(cells[code], counts[code]);
        into.unseen +=
            domain.seen() == null || domain.seen().test(domain.source().value(cells[code]))
                ? 0
                : counts[code];
      }
    }

    Totals merge(Totals other) {
      IntStream.range(0, columns.length).forEach(i -> columns[i].merge(other.columns[i]));
      return new Totals(rows + other.rows, columns);
    }
  }

  /** How each column's levels are read, and their names unless those do not matter. */
  private record Known(List<Domain.Levels> columns, String zone) implements Serializable {}

  private Profile(Table table, long rows, Map<String, ColumnProfile> columns) {
    this.table = table;
    this.rows = rows;
    this.columns = columns;
  }

  /** One job. */
  private static Profile measure(
      Table table,
      ColumnBatches batches,
      List<String> names,
      Function<String, Domain.Levels> known) {
    int[] positions = batches.positions(names);
    Broadcast<byte[]> shared =
        batches.share(
            new Known(
                names.stream().map(known).toList(),
                TimeFormat.zoneOf(
                    table.data().sparkSession().conf().get("spark.sql.session.timeZone"))));
    Totals totals =
        table.guarded(
            () ->
                batches.rdd().getNumPartitions() == 0
                    ? new Totals(0, null)
                    : ByteJobs.reduce(
                        batches.rdd(),
                        Totals.class,
                        part -> Totals.of(part, positions, Bytes.read(shared.value(), Known.class)),
                        Totals::merge));
    if (totals.rows == 0) {
      throw new BadInputException(table.name() + " has no rows.");
    }
    Map<String, ColumnProfile> columns = new LinkedHashMap<>();
    IntStream.range(0, names.size()).forEach(i -> columns.put(names.get(i), totals.columns[i]));
    return new Profile(table, totals.rows, columns);
  }

  /**
   * Reads a table that is to be scored, once. {@code known} has the levels that the model has seen.
   */
  public static Profile ofNewRows(
      Table table, List<String> names, Map<String, Domain.Levels> known) {
    try (ColumnBatches batches = batches(table, names)) {
      return ofNewRows(table, batches, known);
    }
  }

  /** The same of batches that are at hand. */
  static Profile ofNewRows(Table table, ColumnBatches batches, Map<String, Domain.Levels> known) {
    return measure(
        table,
        batches,
        batches.columns(),
        name -> known.getOrDefault(name, new Domain.Levels(LevelSource.plain(name), null)));
  }

  /** Profiles some of the columns of batches that are cached. */
  public static Profile ofTrainingRows(
      Table table, ColumnBatches batches, List<String> names, Hints hints) {
    return measure(table, batches, names, name -> new Domain.Levels(hints.source(name), null));
  }

  /** Some of a table's columns, yet to be read. */
  public static ColumnBatches batches(Table table, List<String> names) {
    return table.guarded(() -> table.batches(names.stream().distinct().toList()));
  }

  public Table table() {
    return table;
  }

  public long rows() {
    return rows;
  }

  public String spell(OptionName setting) {
    return table.spell(setting);
  }

  public Set<String> names() {
    return columns.keySet();
  }

  public ColumnProfile of(String column) {
    return columns.get(column);
  }

  /** In how many rows this reader of a column finds no value. */
  public long gaps(CellSource source) {
    ColumnProfile cells = of(source.column());
    if (source instanceof TokenSource) {
      return cells.empty + cells.emptyLists;
    }
    return source instanceof LevelSource own && own.times() == null ? cells.empty : cells.missing;
  }

  /** As {@link prestoml.model.SeenRows#gaps}. */
  public Map<String, Double> gapShares(FeatureMap features) {
    Map<String, Double> shares = new LinkedHashMap<>();
    for (Domain.Gaps own : Domain.Gaps.of(features, Map.of())) {
      shares.put(own.source().column(), (double) gaps(own.source()) / (double) rows);
    }
    return shares;
  }

  /**
   * Whether the cells are all numbers and flags, or mostly numbers, or many different numbers and
   * one word.
   */
  public boolean isMostlyNumeric(String column) {
    ColumnProfile profile = of(column);
    return profile.flagWords + profile.numeric() == rows - profile.missing
        || 2 * profile.numeric() > rows - profile.missing
        || (profile.bounds + profile.numeric() == rows - profile.missing
            && profile.distinct() > FEW_LEVELS / 2)
        || (!(profile.withPoint.straysVary && profile.withComma.straysVary)
            && (profile.levels == null || profile.levels.size() > FEW_LEVELS));
  }

  /**
   * Whether a column writes decimal commas: as the user says, as its own cells show, as the other
   * numeric columns all show, or as {@code otherwise} has it. What is still ambiguous is refused.
   */
  public boolean decimalComma(String column, Optional<Boolean> otherwise) {
    ColumnProfile profile = of(column);
    if (isKey(column)) {
      // JSON's numbers do not follow those of the file around them.
      return profile.showsDecimalComma().orElse(false);
    }
    Optional<Boolean> known =
        table
            .decimalComma()
            .or(profile::showsDecimalComma)
            .or(this::sharedDecimalComma)
            .or(() -> otherwise);
    String cell = profile.ambiguous;
    if (known.isEmpty() && cell != null && (cell.contains(",") || !table.favoursDecimalPoint())) {
      throw fault(
          column,
          cell,
          "whose mark may be a decimal mark or may group thousands. " + table.decimalAdvice());
    }
    return known.orElse(false);
  }

  /** The same with nothing else to go by. */
  public boolean decimalComma(String column) {
    return decimalComma(column, Optional.empty());
  }

  private boolean isKey(String column) {
    return Marks.isKey(table.data().schema().apply(column));
  }

  private Optional<Boolean> sharedDecimalComma() {
    Set<Boolean> shown =
        columns.keySet().stream()
            .filter(name -> isMostlyNumeric(name) && !isKey(name))
            .flatMap(name -> of(name).showsDecimalComma().stream())
            .collect(Collectors.toSet());
    return shown.size() == 1 ? shown.stream().findFirst() : Optional.empty();
  }

  /**
   * Refuses a column unless each of its cells is a number or missing, or each is a flag or missing.
   */
  public void requireNumbers(String column, boolean decimalComma, String advice) {
    ColumnProfile profile = of(column);
    ColumnProfile.Numbers numbers = profile.numbers(decimalComma);
    boolean flags =
        profile.flagWords + numbers.count == rows - profile.missing
            && numbers.whole
            && numbers.min >= 0
            && numbers.max <= 1;
    if (profile.bound != null) {
      throw fault(column, profile.bound, "which is a bound and not a number. " + advice);
    }
    if (numbers.stray != null && !flags) {
      throw fault(
          column,
          numbers.stray,
          "which is not a number" + (decimalComma ? " with a decimal comma. " : ". ") + advice);
    }
  }

  /** Refuses a column with a missing cell. */
  public void requirePresent(String column, Table.CellTest isMissing, String what, String advice) {
    ColumnProfile profile = of(column);
    if (profile.missing > 0
        && (profile.levels == null
            || profile.levels.containsKey(Cells.MISSING)
            || profile.levels.keySet().stream().anyMatch(isMissing))) {
      throw new BadInputException(
          "%s has no value in column %s, but every row needs %s. Fill or remove such rows; none is dropped silently.%s",
          table.locate(column, isMissing), Cells.quote(column), what, advice);
    }
  }

  /** An error that names the line, the column and the cell. */
  public BadInputException fault(String column, String cell, String explanation) {
    return new BadInputException(
        "%s has %s in column %s, %s",
        table.locate(column, text -> Cells.level(text).equals(Cells.level(cell))),
        Cells.quote(cell),
        Cells.quote(column),
        explanation);
  }

  /** A column as doubles; NaN where a cell is neither a number nor a flag. */
  public static Column asNumbers(String column, boolean decimalComma) {
    UDF1<Object, Double> read = cell -> Cells.numberOrFlag(cell, decimalComma);
    return udf(read, DataTypes.DoubleType).apply(Schemas.column(column));
  }

  /**
   * How an offset is read. Refuses any cell that is not a number, since nothing can stand in for an
   * offset.
   */
  public NumberSource offset(String column, boolean decimalComma) {
    requireNumbers(column, decimalComma, "It is the offset, so it must hold numbers.");
    long missing = of(column).missing;
    if (missing > 0) {
      throw new BadInputException(
          "%s has no offset in column %s; rows without one: %,d. Give 0 for none.",
          table().locate(column, Cells::isMissing), Cells.quote(column), missing);
    }
    return NumberSource.of(column, decimalComma);
  }
}
