package prestoml.columns;

import static org.apache.spark.sql.functions.lit;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import prestoml.blocks.BadInputException;
import prestoml.blocks.Observation;
import prestoml.distributed.RawRows;
import prestoml.distributed.Schemas;
import prestoml.scoring.Encoder;
import prestoml.scoring.Features;

/**
 * Reads a row's outcome and weight on the executors, from the first two cells of {@link #select}'s
 * rows.
 */
public record Outcomes(FunnelCells cells, boolean strict) implements Serializable {
  /** How many cells come before the wanted ones. */
  public static final int CELLS = 2;

  public static Outcomes of(OutcomeColumns outcome) {
    return new Outcomes(outcome.cells(), outcome.strict());
  }

  /**
   * The outcome and the weight, then {@code wanted}, of rows from {@link OutcomeColumns#numeric}.
   */
  public static JavaRDD<Row> select(
      Dataset<Row> rows, OutcomeColumns outcome, Stream<Column> wanted) {
    Column cells =
        functions.struct(outcome.columns().stream().map(Schemas::column).toArray(Column[]::new));
    Column weight = outcome.weight().map(Schemas::column).orElse(lit(1.0));
    return rows.select(Stream.concat(Stream.of(cells, weight), wanted).toArray(Column[]::new))
        .javaRDD();
  }

  /** How many of the row's events stopped at each stage. */
  public double[] events(Row row) {
    // The profile found every outcome present.
    return cells.stopped(row.getStruct(0), strict).orElseThrow(BadInputException::changed);
  }

  /** The weight of each of the row's events. */
  public double weight(Row row) {
    return row.getDouble(1);
  }

  /**
   * The row as one observation for each stage at which some of its events stopped. Its features'
   * cells are the first wanted one.
   */
  public Iterator<Observation> observe(Row row, Encoder encoder) {
    double[] events = events(row);
    Features features = RawRows.encode(encoder, row.getStruct(CELLS));
    List<Observation> stops = new ArrayList<>(1);
    for (int stage = 0; stage < events.length; stage++) {
      if (events[stage] * weight(row) > 0) {
        stops.add(
            new Observation(
                stage,
                events[stage] * weight(row),
                -1,
                features.size(),
                features.indices(),
                features.values()));
      }
    }
    return stops.iterator();
  }

  boolean isUnnested(Row row) {
    return cells.isUnnested(row.getStruct(0));
  }
}
