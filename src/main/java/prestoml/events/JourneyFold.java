package prestoml.events;

import java.io.Serializable;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Iterator;
import java.util.NoSuchElementException;
import java.util.Objects;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.StructType;
import prestoml.data.label.StageNames;
import prestoml.parse.Cells;
import prestoml.spark.sql.RowHash;

/**
 * Makes journeys of events that are sorted by id, time and stage. It holds one event of one journey
 * at a time.
 */
final class JourneyFold implements Iterator<Row> {
  // The fields of a sorted event.
  static final int ID = 0;
  static final int TIME = 1;
  static final int STAGE = 2;
  static final int CELLS = 3;

  /**
   * What the executors need.
   *
   * @param cells the columns that a journey keeps
   */
  record Rules(StageNames stages, Windows windows, long end, StructType cells)
      implements Serializable {}

  final EventCounts counts;
  private final Iterator<Row> events;
  private final Rules rules;
  private Row waiting;
  private Row ready;
  private long passed;

  JourneyFold(Iterator<Row> events, Rules rules) {
    this.events = events;
    this.rules = rules;
    counts = new EventCounts(rules.cells.size());
    advance();
  }

  /** An event that is left out has this in place of a stage. */
  static int stageOf(EventCounts.Event fate) {
    return -EventCounts.number(fate);
  }

  /** Moves on to the next event of the funnel. */
  private void advance() {
    passed++;
    waiting = null;
    while (waiting == null && events.hasNext()) {
      Row event = events.next();
      int stage = event.getInt(STAGE);
      if (stage >= 0) {
        waiting = event;
      } else {
        counts.events[-stage]++;
        if (stage == stageOf(EventCounts.Event.OTHER_KIND)) {
          counts.addKind(event.getString(ID).substring(1));
        }
      }
    }
  }

  @Override
  public boolean hasNext() {
    while (ready == null && waiting != null) {
      long before = passed;
      ready = fold(waiting.getString(ID));
      counts.busiest = Math.max(counts.busiest, passed - before);
    }
    return ready != null;
  }

  @Override
  public Row next() {
    if (!hasNext()) {
      throw new NoSuchElementException();
    }
    Row journey = ready;
    ready = null;
    return journey;
  }

  private boolean waits(String id) {
    return waiting != null && waiting.getString(ID).equals(id);
  }

  /** Null if the journey has no first event. */
  private Row fold(String id) {
    long early = 0;
    for (; waits(id) && waiting.getInt(STAGE) > 0; advance()) {
      early++;
    }
    if (!waits(id)) {
      counts.add(EventCounts.Event.ORPHAN, early);
      counts.headless++;
      return null;
    }
    counts.add(EventCounts.Event.EARLY, early);
    long start = waiting.getLong(TIME);
    Row first = first(id, start);
    BitSet reached = new BitSet();
    reached.set(0);
    for (; waits(id); advance()) {
      int stage = waiting.getInt(STAGE);
      EventCounts.Event fate =
          reached.get(stage)
              ? EventCounts.Event.REPEAT
              : rules.windows.holds(stage, waiting.getLong(TIME) - start)
                  ? EventCounts.Event.COUNTED
                  : EventCounts.Event.LATE;
      counts.add(fate, 1);
      reached.set(stage, fate != EventCounts.Event.LATE);
    }
    counts.ages += (double) (rules.end - start);
    counts.squaredAges += Math.pow((double) (rules.end - start), 2);
    return journey(first, reached, rules.windows.closed(rules.end - start));
  }

  /** Of several at one time, the choice follows from their cells and not from their order. */
  private Row first(String id, long start) {
    Row first = waiting.getStruct(CELLS);
    counts.add(EventCounts.Event.COUNTED, 1);
    boolean tied = false;
    for (advance();
        waits(id) && waiting.getInt(STAGE) == 0 && waiting.getLong(TIME) == start;
        advance()) {
      Row other = waiting.getStruct(CELLS);
      int order =
          Arrays.compare(RowHash.of(other, rules.cells, 0), RowHash.of(first, rules.cells, 0));
      for (int i = 0; order != 0 && i < other.length(); i++) {
        if (!Objects.deepEquals(other.get(i), first.get(i))) {
          counts.differing.set(i);
        }
      }
      first = order < 0 ? other : first;
      tied |= order != 0;
      counts.add(EventCounts.Event.REPEAT, 1);
    }
    counts.tied += tied ? 1 : 0;
    return first;
  }

  private Row journey(Row first, BitSet reached, int closed) {
    Object[] cells = new Object[first.length() + 1];
    for (int i = 0; i < first.length(); i++) {
      cells[i] = first.get(i);
      counts.filled[i] = counts.filled[i] || !Cells.isMissing(cells[i]);
    }
    cells[first.length()] = rules.stages.name(reached.length() - 1, closed);
    counts.journeys++;
    counts.open += closed < rules.stages.stages().size() - 1 ? 1 : 0;
    counts.skipping += reached.cardinality() < reached.length() ? 1 : 0;
    return RowFactory.create(cells);
  }
}
