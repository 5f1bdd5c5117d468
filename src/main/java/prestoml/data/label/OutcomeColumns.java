package prestoml.data.label;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import prestoml.data.OptionName;
import prestoml.data.Role;
import prestoml.data.Table;
import prestoml.data.profile.Profile;
import prestoml.spark.sql.Schemas;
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

  public boolean isIn(StructType schema) {
    return columns.stream().allMatch(name -> Schemas.find(schema, name).isPresent());
  }

  /** Each column that is read, with its role. */
  public Map<String, Role> roles() {
    Map<String, Role> roles = new LinkedHashMap<>();
    columns.forEach(column -> roles.put(column, Role.OUTCOME));
    weight.ifPresent(column -> roles.put(column, Role.WEIGHT));
    return roles;
  }

  /** With a label column's stages in this order. */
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
                        ? asNumbers(name, profile.decimalComma(name)).as(name)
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
}
