package prestoml.comparison;

import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.udf;

import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import prestoml.data.Table;
import prestoml.data.profile.Profile;
import prestoml.data.profile.TimeColumn;
import prestoml.parse.Cells;
import prestoml.parse.Moment;
import prestoml.parse.TimeFormat;
import prestoml.spark.sql.Failures;
import prestoml.spark.sql.Groups;
import prestoml.spark.sql.Schemas;
import prestoml.util.BadInputException;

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
  public static Cut byTime(Table table, String column, double share, boolean ofJourneys) {
    Dataset<Row> rows = table.data();
    TimeColumn times = new TimeColumn(Profile.ofNewRows(table, List.of(column), Map.of()), column);
    TimeFormat reading = times.reading();
    // Any numbers put rows in order, whatever they count.
    boolean numbers = !ofJourneys && times.holdsOnlyNumbers();
    UDF1<Object, Double> read = cell -> time(cell, column, reading, numbers);
    Column time = udf(read, DataTypes.DoubleType).apply(Schemas.column(column));
    Column quantile = functions.percentile_approx(time, lit(1 - share), lit(100_000));
    Row bounds =
        Failures.unwrapped(rows.select(quantile, functions.max(time), functions.min(time))::first);
    if (!(bounds.getDouble(2) < bounds.getDouble(1))) {
      throw new BadInputException(
          "Column %s holds only one time, so no rows are later than others.", Cells.quote(column));
    }
    double last = Math.min(bounds.getDouble(0), Math.nextDown(bounds.getDouble(1)));
    return new Cut(time.gt(last), last);
  }

  /**
   * A round that holds out the rows after some time.
   *
   * @param last in microseconds, unless the times are plain numbers
   */
  public record Cut(Column round, double last) {
    public Instant instant() {
      return Instant.EPOCH.plus((long) Math.floor(last), java.time.temporal.ChronoUnit.MICROS);
    }
  }

  private static double time(Object cell, String column, TimeFormat reading, boolean numbers) {
    Moment time = Cells.isMissingNumber(cell) || numbers ? null : reading.read(cell);
    boolean dated = time != null && time.day() != null;
    double micros = dated ? (double) time.micros(reading.zoneId()) : Double.NaN;
    double value = numbers ? TimeFormat.numberIn(cell) : micros;
    if (Double.isNaN(value)) {
      throw new BadInputException(
          "Column %s holds %s, but --time needs numbers, or dates such as 2025-01-31 or 2025-01-31 14:30:00.",
          Cells.quote(column), Cells.quote(cell));
    }
    return value;
  }
}
