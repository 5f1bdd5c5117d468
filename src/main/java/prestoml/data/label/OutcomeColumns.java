package prestoml.data.label;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import prestoml.data.OptionName;
import prestoml.data.Role;
import prestoml.data.Table;
import prestoml.data.profile.ColumnProfile;
import prestoml.data.profile.Profile;
import prestoml.data.profile.TimeColumn;
import prestoml.parse.Cells;
import prestoml.spark.sql.Schemas;
import prestoml.util.BadInputException;
import prestoml.util.ModelLimits;
import prestoml.util.Text;

/**
 * The columns that say how far each row got, and how much it weighs.
 *
 * @param order the stages of a label column; empty if numbers are to order themselves
 */
public record OutcomeColumns(
    Kind kind,
    List<String> columns,
    List<String> order,
    Optional<String> weight,
    boolean strict,
    Empty empty,
    Totals totals) {
  /** What an empty flag or count is. */
  public enum Empty {
    AUTO,
    ZERO,
    ERROR
  }

  /**
   * What becomes of rows that look like totals: the sure ones are left out, the doubtful ones too,
   * or none.
   */
  public enum Totals {
    AUTO,
    SKIP,
    KEEP
  }

  public OutcomeColumns(
      Kind kind,
      List<String> columns,
      List<String> order,
      Optional<String> weight,
      boolean strict) {
    this(kind, columns, order, weight, strict, Empty.AUTO, Totals.AUTO);
  }

  public OutcomeColumns with(Empty newEmpty, Totals newTotals) {
    return new OutcomeColumns(kind, columns, order, weight, strict, newEmpty, newTotals);
  }

  /** One stage a row, a flag for each stage, or a count for each stage. */
  public enum Kind {
    LABEL,
    FLAGS,
    COUNTS
  }

  /** Each column that is read, with its role. */
  public Map<String, Role> roles() {
    Map<String, Role> roles = new LinkedHashMap<>();
    columns.forEach(column -> roles.put(column, Role.OUTCOME));
    weight.ifPresent(column -> roles.put(column, Role.WEIGHT));
    return roles;
  }

  /**
   * Checks every cell of the columns, and returns this outcome with its stages in order and its
   * empty cells settled.
   */
  public OutcomeColumns checked(Profile profile, Consumer<String> warn) {
    weight.ifPresent(
        column -> {
          profile.requirePresent(column, Cells::isMissingNumber, "a weight", "");
          checkAmounts(profile, column, "a weight");
        });
    if (kind == Kind.LABEL) {
      List<String> stages = stages(profile, columns.get(0));
      OpenDeals.warning(profile, columns.get(0), StageNames.of(stages)).ifPresent(warn);
      return inOrder(stages);
    }
    boolean zeros = empty == Empty.ZERO;
    for (String column : columns) {
      boolean timed = kind == Kind.FLAGS && new TimeColumn(profile, column).holdsTimes();
      zeros |= timed || readsEmptyAsZero(profile, column, warn);
      if (kind == Kind.COUNTS) {
        checkAmounts(profile, column, "a count");
      } else if (!timed) {
        checkFlags(profile, column, warn);
      } else if (profile.of(column).times.placeholders > 0) {
        warn.accept(
            Text.format(
                "Column %s has a date such as 1970-01-01 or 9999-12-31 in %,d {row|rows}, which is read as never.",
                Cells.quote(column), profile.of(column).times.placeholders));
      }
    }
    return with(zeros ? Empty.ZERO : empty, totals);
  }

  /**
   * A column that never says 0 says it with blanks or dashes. Where it has both, a blank may mean
   * unknown.
   */
  private boolean readsEmptyAsZero(Profile profile, String column, Consumer<String> warn) {
    ColumnProfile cells = profile.of(column);
    if (cells.missing == 0 || empty == Empty.ZERO) {
      return false;
    }
    boolean saysZero =
        cells.times.zeros > 0
            || (cells.levels != null
                && cells.levels.keySet().stream().anyMatch(level -> Cells.flagWord(level) == 0));
    String setting = profile.spell(OptionName.EMPTY);
    if (empty == Empty.ERROR || saysZero || cells.missingWords > 0) {
      profile.requirePresent(
          column,
          Cells::isMissingNumber,
          kind == Kind.FLAGS ? "a flag" : "a count",
          " If they mean 0, give " + setting + " zero.");
    }
    warn.accept(
        Text.format(
            "Column %s has a blank or a dash in %,d {row|rows}, which is read as zero. %s error refuses such rows.",
            Cells.quote(column), cells.missing, setting));
    return true;
  }

  /** The same with a label column's stages in this order. */
  public OutcomeColumns inOrder(List<String> stages) {
    return new OutcomeColumns(
        kind, columns, kind == Kind.LABEL ? stages : order, weight, strict, empty, totals);
  }

  /** The reader of one row's outcome. */
  public FunnelCells cells() {
    List<String> stages =
        switch (kind) {
          case LABEL -> StageNames.of(order).stages();
          case FLAGS -> Stream.concat(Stream.of("none"), columns.stream()).toList();
          case COUNTS -> columns;
        };
    return new FunnelCells(kind, columns, stages, kind != Kind.LABEL && empty == Empty.ZERO);
  }

  /** The warning for rows that reach a stage without the ones before it, if there are any. */
  public static Optional<String> unnested(long rows, Table table) {
    return rows == 0
        ? Optional.empty()
        : Optional.of(
            Text.format(
                "%,d {row reaches|rows reach} a stage more often than the stage before it. A deeper stage is taken to imply the earlier ones; %s refuses such rows.",
                rows, table.spell(OptionName.STRICT)));
  }

  /** The table with its counts, flags and weights as numbers, however the file writes them. */
  public Dataset<Row> numeric(Profile profile) {
    return numeric(profile, profile.table().data());
  }

  /** The same for other rows that are written as the profiled ones are. */
  public Dataset<Row> numeric(Profile profile, Dataset<Row> rows) {
    return rows.select(
        Arrays.stream(rows.columns())
            .map(
                name ->
                    roles().containsKey(name) && !(kind == Kind.LABEL && columns.contains(name))
                        ? asNumbers(name, profile.decimalComma(name, Optional.empty())).as(name)
                        : Schemas.column(name))
            .toArray(Column[]::new));
  }

  private Column asNumbers(String column, boolean decimalComma) {
    if (!columns.contains(column)) {
      return Profile.asNumbers(column, decimalComma);
    }
    FunnelCells reader = cells();
    UDF1<Object, Double> read = cell -> reader.number(cell, decimalComma);
    return functions.udf(read, DataTypes.DoubleType).apply(Schemas.column(column));
  }

  private List<String> stages(Profile profile, String column) {
    profile.requirePresent(column, Cells::isMissing, "a stage", "");
    Map<String, Long> levels = profile.of(column).levels;
    if (levels == null || (order.isEmpty() && levels.size() > ModelLimits.MAX_STAGES)) {
      throw new BadInputException(
          "Column %s has over %s different values, which is the limit on stages. Group them into fewer.",
          Cells.quote(column), ModelLimits.MAX_STAGES);
    }
    Set<String> seen = new TreeSet<>(levels.keySet());
    if (!order.isEmpty()) {
      for (String level : seen) {
        if (StageNames.of(order).find(level).isEmpty()) {
          String advice =
              level.contains(",")
                  ? Schemas.COMMA_ADVICE
                  : "If such rows have no outcome yet, as open deals have none, "
                      + OpenDeals.advice(profile.table(), column, List.of(level))
                      + ". If it is another name of a stage, join the two with a bar, as in 'lost|no reply'.";
          throw profile.fault(
              column,
              level,
              "which is not among the stages " + Schemas.list(order) + ". " + advice);
        }
      }
      return order;
    }
    if (!profile.isMostlyNumeric(column)) {
      throw new BadInputException(
          "Column %s holds text, so give %s with its stages from first to last. Values seen: %s.",
          Cells.quote(column), profile.spell(OptionName.ORDER), Schemas.list(seen));
    }
    boolean decimalComma = profile.decimalComma(column, Optional.empty());
    profile.requireNumbers(
        column, decimalComma, "Mend the cell, or give " + profile.spell(OptionName.ORDER) + ".");
    // Spellings that differ only in case, such as Yes and YES, are one stage to the labeller.
    TreeMap<Double, String> byValue = new TreeMap<>();
    for (String level : seen) {
      String other = byValue.put(Cells.numberOrFlag(level, decimalComma), level);
      if (other != null && !other.equalsIgnoreCase(level)) {
        throw profile.fault(
            column,
            level,
            "which is another spelling of "
                + Cells.quote(other)
                + ". Use one spelling for each stage.");
      }
    }
    if (byValue.size() < 2) {
      throw new BadInputException(
          "Column %s holds only one stage, %s. A funnel needs at least two.",
          Cells.quote(column), Schemas.list(seen));
    }
    return List.copyOf(byValue.values());
  }

  private static void checkFlags(Profile profile, String column, Consumer<String> warn) {
    String counts = profile.spell(OptionName.COUNTS);
    String advice =
        "a flag is 1 or 0, true or false, or yes or no. For numbers of events, use " + counts + ".";
    Map<String, Long> levels = profile.of(column).levels;
    if (levels == null) {
      throw new BadInputException(
          "Column " + Cells.quote(column) + " has many different values, but " + advice);
    }
    boolean decimalComma = profile.decimalComma(column, Optional.empty());
    long tallies = 0;
    for (String level : new TreeSet<>(levels.keySet())) {
      if (!Cells.isFlagOrMissing(level, decimalComma)) {
        // Where no row lacks the stage, the numbers are rather counts, or codes such as 1 and 2.
        if (!FunnelCells.isTally(Cells.number(level, decimalComma))
            || profile.of(column).times.zeros + profile.of(column).missing == 0) {
          throw profile.fault(column, level, "but " + advice);
        }
        tallies += levels.get(level);
      }
    }
    if (tallies > 0) {
      warn.accept(
          Text.format(
              "Column %s is above 1 in %,d {row|rows}. Such a row has reached the stage, and counts once. If each row stands for many visits, use %s.",
              Cells.quote(column), tallies, counts));
    }
  }

  /**
   * Refuses any cell but a number that is not negative, and returns whether they have decimal
   * commas.
   */
  public static boolean checkAmounts(Profile profile, String column, String what) {

    boolean decimalComma = profile.decimalComma(column, Optional.empty());
    profile.requireNumbers(column, decimalComma, "Mend the cell.");
    if (profile.of(column).numbers(decimalComma).min < 0) {
      throw new BadInputException(
          "%s has a negative number in column %s, but %s cannot be negative.",
          profile.table().locate(column, cell -> Cells.number(cell, decimalComma) < 0),
          Cells.quote(column),
          what);
    }
    return decimalComma;
  }
}
