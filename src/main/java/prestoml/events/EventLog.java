package prestoml.events;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import prestoml.data.OptionName;
import prestoml.data.Table;
import prestoml.data.TablePart;
import prestoml.data.label.StageNames;
import prestoml.parse.Cells;
import prestoml.spark.exec.ByteJobs;
import prestoml.spark.sql.Schemas;
import prestoml.util.BadInputException;
import prestoml.util.Text;

/** Brings each journey's events together, in order, by one shuffle. */
record EventLog(JourneyPlan plan, Table table, Optional<Clock> clock, List<StructField> kept) {
  private static final StructType KEY = StructType.fromDDL("id string, `time` long, stage int");

  /** Events that are left out travel only to be counted, in so many heaps of each kind. */
  private static final int HEAPS = 64;

  /**
   * What trackers write in place of an id. As one part of several, it may still tell journeys
   * apart.
   */
  private static final Set<String> NO_ID =
      Set.of(
          "(not set)",
          "(none)",
          "undefined",
          "unknown",
          "None",
          "-",
          "--",
          "00000000-0000-0000-0000-000000000000");

  /** Runs a few jobs. */
  static Journeys journeys(JourneyPlan plan, Table table) {
    List<String> time = JourneyPlan.resolved(table, plan.time().stream());
    Optional<Clock> clock = plan.time().map(own -> Clock.of(table, time, plan));
    return new EventLog(plan, table, clock, plan.kept(table.data().schema())).journeys();
  }

  Journeys journeys() {
    JavaRDD<Row> sorted = sorted();
    JourneyFold.Rules rules =
        new JourneyFold.Rules(
            plan.stages(),
            plan.lengths(),
            clock.map(Clock::end).orElse(0L),
            new StructType(kept.toArray(StructField[]::new)));
    EventCounts counts =
        sorted.getNumPartitions() == 0
            ? new EventCounts(kept.size())
            : ByteJobs.reduce(
                sorted,
                EventCounts.class,
                part -> {
                  JourneyFold fold = new JourneyFold(part, rules);
                  fold.forEachRemaining(journey -> {});
                  return fold.counts;
                },
                EventCounts::merge);
    List<String> notes = notes(counts);
    JavaRDD<Row> folded = sorted.mapPartitions(part -> new JourneyFold(part, rules));
    StructType schema = plan.output(table.data().schema());
    Dataset<Row> journeys = table.data().sparkSession().createDataFrame(folded, schema);
    return new Journeys(
        TablePart.revised(table, journeys, "; one row for each journey"),
        notes,
        clock.map(known -> known.readings()[0]));
  }

  /** Only an event of the first stage takes its cells along. */
  private JavaRDD<Row> sorted() {
    Column[] named = Schemas.columns(JourneyPlan.resolved(table, plan.columns().stream()));
    Column cells =
        functions.struct(
            kept.stream().map(field -> Schemas.column(field.name())).toArray(Column[]::new));
    Keys keys = new Keys(plan.stages(), plan.ids().size(), clock.orElse(null));
    Column key = functions.udf(keys, KEY).apply(functions.struct(named));
    return table
        .data()
        .select(key.as("key"), cells.as("cells"))
        .selectExpr("key.id", "key.time", "key.stage", "if(key.stage = 0, cells, null) as cells")
        .repartition(functions.col("id"))
        .sortWithinPartitions("id", "time", "stage")
        .javaRDD();
  }

  /**
   * From an event's kind, id and any time to its {@link #KEY}.
   *
   * @param clock null without times
   */
  private record Keys(StageNames stages, int ids, Clock clock) implements UDF1<Row, Row> {
    @Override
    public Row call(Row event) {
      String kind = Cells.level(event.get(0));
      int stage = stages.indexOf(kind);
      StringBuilder id = new StringBuilder();
      boolean known = true;
      for (int i = 1; i <= ids; i++) {
        // NA may be a region within an id.
        String part =
            Cells.text(event.get(i)).equals("NA") && ids > 1 ? "NA" : Cells.level(event.get(i));
        known &= !part.equals(Cells.MISSING) && (ids > 1 || !NO_ID.contains(part));
        id.append(part.length()).append(':').append(part);
      }
      if (stage < 0 || !known) {
        return leftOut(
            stage < 0 ? EventCounts.Event.OTHER_KIND : EventCounts.Event.NO_ID, kind, event);
      }
      long time = clock == null ? 0 : clock.micros(0, event.get(ids + 1));
      return clock != null && (time == Clock.NEVER || time > clock.end())
          ? leftOut(
              time == Clock.NEVER ? EventCounts.Event.NO_TIME : EventCounts.Event.PAST_END,
              kind,
              event)
          : RowFactory.create(id.toString(), time, stage);
    }

    private static Row leftOut(EventCounts.Event fate, String kind, Row event) {
      int heap = Math.floorMod(Cells.text(event.get(event.length() - 1)).hashCode(), HEAPS);
      return RowFactory.create((char) ('A' + heap) + kind, 0L, JourneyFold.stageOf(fate));
    }
  }

  private List<String> notes(EventCounts counts) {
    String first = plan.stages().stages().get(0);
    List<String> notes = counts.notes(first);
    if (counts.of(EventCounts.Event.NO_TIME) > 0) {
      String column = JourneyPlan.resolved(table, plan.time().stream()).get(0);
      throw new BadInputException(
          "%s has no time in column %s, and %,d {event|events} of the funnel {has|have} none. Fill or remove them; none is dropped silently.",
          table.locate(column, Cells::isMissingNumber),
          Cells.quote(column),
          counts.of(EventCounts.Event.NO_TIME));
    }
    if (counts.journeys == 0) {
      throw new BadInputException(
          "No journey begins with an event %s in column %s. %s",
          Cells.quote(first), Cells.quote(plan.event().orElseThrow()), String.join(" ", notes));
    }
    List<String> empty =
        IntStream.range(0, kept.size())
            .filter(i -> !counts.filled[i])
            .mapToObj(i -> kept.get(i).name())
            .toList();
    if (!empty.isEmpty()) {
      notes.add(
          "Left out of the features, since only later events can fill them: "
              + Schemas.list(empty)
              + ".");
    }
    if (counts.tied > 0) {
      notes.add(
          Text.format(
              "%,d {journey has|journeys have} several %s events%s that differ in %s, of which one is taken at random. A later one may know the outcome: %s.",
              counts.tied,
              Cells.quote(first),
              clock.isPresent() ? " at one time" : "",
              Schemas.list(counts.differing.stream().mapToObj(i -> kept.get(i).name()).toList()),
              clock.isPresent()
                  ? "give finer times, or leave out such columns"
                  : "give " + table.spell(OptionName.TIME)));
    }
    clock.ifPresent(known -> notes.addAll(plan.timeNotes(known, counts.open, table)));
    if (plan.lengths().any()
        && plan.logEnd().isEmpty()
        && counts.endsLongAfter(plan.lengths().longest())) {
      notes.add(
          "Beware: the log ends long after nearly all journeys began. If a wrong clock did that, open journeys count as failures: give "
              + table.spell(OptionName.LOG_END)
              + ".");
    }
    return notes;
  }
}
