package prestoml.comparison;

import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.udf;

import java.time.Instant;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import prestoml.blocks.BadInputException;
import prestoml.distributed.Failures;
import prestoml.distributed.Groups;
import prestoml.distributed.Schemas;
import prestoml.scoring.Cells;

/**
 * Ways to set rows aside. Each is a list of rounds, and a round is a test of whether a row is held
 * out.
 */
public final class HoldOuts {
  private HoldOuts() {}

  /** Every cluster is held out once, whole. */
  public static List<Column> byCluster(Column cluster, int splits, long seed) {
    // Not the tuning's own seed, or each training set would lack one of the tuning's group folds.
    Column split = Groups.fold(cluster, splits, ~seed);
    return IntStream.range(0, splits).mapToObj(split::equalTo).toList();
  }

  /**
   * One round that holds out the latest rows. Equal times stay together, so no training row is as
   * late as a held-out one.
   */
  public static List<Column> byTime(Dataset<Row> rows, String column, double share) {
    UDF1<Object, Double> read = cell -> seconds(cell, column);
    Column time = udf(read, DataTypes.DoubleType).apply(Schemas.column(column));
    Row bounds =
        Failures.unwrapped(
            () ->
                rows.select(
                        functions.percentile_approx(time, lit(1 - share), lit(100_000)),
                        functions.max(time),
                        functions.min(time))
                    .first());
    if (!(bounds.getDouble(2) < bounds.getDouble(1))) {
      throw new BadInputException(
          "Column "
              + Cells.quote(column)
              + " holds only one time, so no rows are later than others.");
    }
    return List.of(
        bounds.getDouble(0) < bounds.getDouble(1)
            ? time.gt(bounds.getDouble(0))
            : time.geq(bounds.getDouble(0)));
  }

  /** How many rows a round holds out. */
  public static long count(Dataset<Row> rows, Column round) {
    return rows.filter(round).count();
  }

  private static double seconds(Object cell, String column) {
    double number = Cells.number(cell, false);
    if (!Double.isNaN(number)) {
      return number;
    }
    String text =
        cell instanceof java.sql.Timestamp stamp
            ? stamp.toInstant().toString()
            : Cells.text(cell).replaceFirst(" ", "T");
    try {
      java.time.temporal.TemporalAccessor parsed =
          java.time.format.DateTimeFormatter.ISO_DATE_TIME.parseBest(
              text.contains("T") ? text : text + "T00:00",
              OffsetDateTime::from,
              LocalDateTime::from);
      Instant instant =
          parsed instanceof LocalDateTime local
              ? local.toInstant(ZoneOffset.UTC)
              : Instant.from(parsed);
      return (double) instant.toEpochMilli() / 1000;
    } catch (java.time.format.DateTimeParseException e) {
      throw new BadInputException(
          "Column "
              + Cells.quote(column)
              + " holds "
              + Cells.quote(cell)
              + ", but --time needs numbers, or dates written as 2025-01-31 or 2025-01-31 14:30:00.");
    }
  }
}
