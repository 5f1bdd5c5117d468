package prestoml.events;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import prestoml.columns.Table;
import prestoml.distributed.Names;
import prestoml.scoring.TimeReading;

/**
 * A table with one row for each journey.
 *
 * @param notes what was read, and what was left out and why
 * @param times how the time column is written, if there is one
 */
public record Journeys(Table table, List<String> notes, Optional<TimeReading> times) {
  /** In the order of their starts and ids. */
  public Table sorted(JourneyPlan plan) {
    StructType schema = table.data().schema();
    Stream<Column> start =
        times.stream()
            .map(
                reading -> {
                  UDF1<Object, Long> micros = cell -> reading.read(cell).micros(reading.zoneId());
                  return functions
                      .udf(micros, DataTypes.LongType)
                      .apply(Names.column(schema, plan.time().orElseThrow()));
                });
    return table.revised(
        table
            .data()
            .sort(
                Stream.concat(start, plan.ids().stream().map(id -> Names.column(schema, id)))
                    .toArray(Column[]::new)));
  }
}
