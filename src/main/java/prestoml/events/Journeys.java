package prestoml.events;

import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import prestoml.data.Table;
import prestoml.parse.TimeFormat;
import prestoml.spark.sql.Names;

/**
 * A table with one row for each journey.
 *
 * @param notes what was read, and what was left out and why
 * @param times how the time column is written, if there is one
 * @param end of the log, if it has times
 */
public record Journeys(
    Table table, List<String> notes, Optional<TimeFormat> times, Optional<Instant> end) {
  private Optional<Column> start(JourneyPlan plan) {
    return times.map(
        reading -> {
          UDF1<Object, Long> micros = cell -> reading.read(cell).micros(reading.zoneId());
          return functions
              .udf(micros, DataTypes.LongType)
              .apply(Names.column(table.data().schema(), plan.time().orElseThrow()));
        });
  }

  private static long micros(Instant time) {
    return java.time.temporal.ChronoUnit.MICROS.between(Instant.EPOCH, time);
  }

  /** One job: how many began by some time. The log has times. */
  public long begunBy(JourneyPlan plan, Instant time) {
    return table.data().filter(start(plan).orElseThrow().leq(micros(time))).count();
  }

  /** Those whose last window closed after some time, and by the log's end. The log has times. */
  public Table closedSince(JourneyPlan plan, Instant time) {
    Column closing = start(plan).orElseThrow().plus(plan.lengths().longest());
    return table.revised(
        table.data().filter(closing.gt(micros(time)).and(closing.leq(micros(end.orElseThrow())))));
  }

  /** In the order of their starts and ids. */
  public Table sorted(JourneyPlan plan) {
    StructType schema = table.data().schema();
    Stream<Column> start = start(plan).stream();
    return table.revised(
        table
            .data()
            .sort(
                Stream.concat(start, plan.ids().stream().map(id -> Names.column(schema, id)))
                    .toArray(Column[]::new)));
  }
}
