package prestoml.events;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.TreeSet;
import prestoml.parse.Cells;
import prestoml.spark.sql.Schemas;
import prestoml.util.Text;

/** What became of a log's events and journeys. */
@SuppressWarnings("EnumOrdinal") // A fate travels in the sort key as a number, within one job.
final class EventCounts implements Serializable {

  private static final int KINDS_NAMED = 12;

  /** Each is the end of one event. */
  enum Event {
    COUNTED(""),
    OTHER_KIND("{is of a kind|are of kinds} outside the funnel"),
    NO_ID("{has|have} no id"),
    NO_TIME(""),
    PAST_END("{comes|come} after the log's end"),
    REPEAT("{repeats|repeat} a stage"),
    EARLY("{comes|come} before {its|their} journey's first event"),
    LATE("{comes|come} after {its|their} window"),
    ORPHAN("{belongs to a journey that is|belong to journeys that are} left out");

    final String fate;

    Event(String fate) {
      this.fate = fate;
    }
  }

  final long[] events = new long[Event.values().length];
  long journeys;

  /** Journeys without an event of the first stage. */
  long headless;

  long open;
  long skipping;

  /** The sum of the journeys' ages at the log's end, in microseconds, and of their squares. */
  double ages;

  double squaredAges;

  /** The most events that one id has. */
  long busiest;

  /** Journeys with several first events that differ, and no time to tell them apart. */
  long tied;

  /** For each kept column, whether some first event fills it. */
  final boolean[] filled;

  /** The kept columns in which those events differ. */
  final BitSet differing = new BitSet();

  private final TreeSet<String> otherKinds = new TreeSet<>();

  EventCounts(int columns) {
    filled = new boolean[columns];
  }

  static int number(Event fate) {
    return fate.ordinal();
  }

  void add(Event fate, long count) {
    events[fate.ordinal()] += count;
  }

  long of(Event fate) {
    return events[fate.ordinal()];
  }

  void addKind(String kind) {
    otherKinds.add(kind);
    if (otherKinds.size() > KINDS_NAMED + 1) {
      otherKinds.pollLast();
    }
  }

  EventCounts merge(EventCounts other) {
    Arrays.setAll(events, i -> events[i] + other.events[i]);
    journeys += other.journeys;
    headless += other.headless;
    open += other.open;
    skipping += other.skipping;
    ages += other.ages;
    squaredAges += other.squaredAges;
    busiest = Math.max(busiest, other.busiest);
    tied += other.tied;
    differing.or(other.differing);
    for (int i = 0; i < filled.length; i++) {
      filled[i] |= other.filled[i];
    }
    other.otherKinds.forEach(this::addKind);
    return this;
  }

  /** In a log that runs evenly to its end, the mean age is under two standard deviations. */
  boolean endsLongAfter(long window) {
    double mean = ages / (double) journeys;
    return journeys >= 100
        && mean - (double) window
            > 8 * Math.sqrt(Math.max(0, squaredAges / (double) journeys - mean * mean))
        && mean > 2.0 * (double) window;
  }

  /** The first lines of what the user is told. */
  List<String> notes(String firstStage) {
    List<String> notes = new ArrayList<>();
    notes.add(
        Text.format(
            "Read %,d {event|events} of %,d {journey|journeys}.",
            Arrays.stream(events).sum(), journeys + headless));
    String kinds =
        Schemas.list(otherKinds.stream().limit(KINDS_NAMED).toList())
            + (otherKinds.size() > KINDS_NAMED ? " and more" : "");
    for (Event fate : Event.values()) {
      if (!fate.fate.isEmpty() && of(fate) > 0) {
        String note = Text.format("Left out: %,d {event|events} that " + fate.fate, of(fate));
        notes.add(note + (fate == Event.OTHER_KIND ? " (" + kinds + ")." : "."));
      }
    }
    if (headless > 0) {
      notes.add(
          Text.format(
              "Left out: %,d {journey that has|journeys that have} no %s event to begin with.",
              headless, Cells.quote(firstStage)));
    }
    if (busiest > 100 && journeys > 100 && 50 * busiest > Arrays.stream(events).sum()) {
      notes.add(
          Text.format(
              "Beware: one id has %,d {event|events}. If it stands for no id, many journeys count as one: empty it.",
              busiest));
    }
    if (skipping > 0) {
      notes.add(
          Text.format(
              "%,d {journey reaches|journeys reach} a stage without one before it, which is taken as implied.",
              skipping));
    }
    return notes;
  }
}
