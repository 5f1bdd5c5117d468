package prestoml.events;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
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
 */
public record Journeys(Table table, List<String> notes, Optional<TimeFormat> times) {
  private Column start(JourneyPlan plan) {
    TimeFormat format = times.orElseThrow();
    UDF1<Object, Long> micros = cell -> format.read(cell).micros(format.zoneId());
    Column time = Names.column(table.data().schema(), plan.time().orElseThrow());
    return functions.udf(micros, DataTypes.LongType).apply(time);
  }

  /** In the order of their starts and ids. */
  public Table sorted(JourneyPlan plan) {
    StructType schema = table.data().schema();
    List<Column> keys = new ArrayList<>(times.isPresent() ? List.of(start(plan)) : List.of());
    plan.ids().forEach(id -> keys.add(Names.column(schema, id)));
    return table.revised(table.data().sort(keys.toArray(Column[]::new)));
  }
}
