package prestoml.simulation;

import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.SplittableRandom;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;

/**
 * The impressions of a {@link ClickLog} as events, in a log that ends before the latest journeys
 * do.
 */
final class ClickEvents {
  static final StructType SCHEMA =
      new StructType(Arrays.copyOf(ClickLog.SCHEMA.fields(), ClickLog.SCHEMA.size() - 1))
          .add("event", DataTypes.StringType)
          .add("revenue", DataTypes.DoubleType);

  private static final int TIME = ClickLog.SCHEMA.fieldIndex("time");
  private static final long DAY = 24 * 3600;
  private static final long SECONDS = 21 * DAY;

  /**
   * The longest that each stage comes after the one before it: within an hour of the impression,
   * and a purchase within a week.
   */
  private static final long[] LONGEST_DELAYS = {0, 300, 3300, 7 * DAY - 3600};

  private ClickEvents() {}

  static Iterator<Row> of(long index, long journeys, long seed) {
    Row impression = ClickLog.row(index, journeys, seed);
    SplittableRandom random = Seeds.stream(seed + 0x5DEECE66DL, index);
    int deepest = ClickLog.STAGES.indexOf(impression.<String>getAs(impression.length() - 1));
    List<Row> events = new ArrayList<>();
    long second = (long) ((double) SECONDS * (double) index / (double) journeys);
    for (int stage = 0; stage <= deepest; stage++) {
      second += random.nextLong(LONGEST_DELAYS[stage] + 1);
      // A visitor may click twice, and then scrolls.
      List<String> kinds =
          stage == 1 && random.nextDouble() < 0.3
              ? List.of("clicked", "clicked", "scrolled")
              : List.of(ClickLog.STAGES.get(stage));
      for (int i = 0; i < kinds.size() && second + i < SECONDS; i++) {
        events.add(event(impression, kinds.get(i), second + i));
      }
    }
    return events.iterator();
  }

  private static Row event(Row impression, String kind, long second) {
    Object[] cells = new Object[SCHEMA.size()];
    // Only an impression describes itself.
    for (int i = 0; i < (kind.equals(ClickLog.STAGES.get(0)) ? cells.length - 2 : TIME); i++) {
      cells[i] = impression.get(i);
    }
    cells[TIME] = java.sql.Timestamp.from(Instant.ofEpochSecond(ClickLog.START + second));
    cells[cells.length - 2] = kind;
    cells[cells.length - 1] =
        kind.equals("bought") ? impression.get(SCHEMA.fieldIndex("price")) : null;
    return RowFactory.create(cells);
  }
}
