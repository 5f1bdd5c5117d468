package prestoml.events;

import static prestoml.util.BadInputException.require;

import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.Metadata;
import org.apache.spark.sql.types.MetadataBuilder;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import prestoml.data.OptionName;
import prestoml.data.Table;
import prestoml.data.label.OutcomeColumns;
import prestoml.data.label.StageNames;
import prestoml.parse.TimeFormat;
import prestoml.spark.sql.Failures;
import prestoml.spark.sql.Marks;
import prestoml.spark.sql.Schemas;
import prestoml.util.Text;

/**
 * Where a table says how far each journey got: in events of several kinds, or in a time for each
 * stage.
 *
 * @param windows as in {@code cart=1h}
 * @param dateOrder for dates that leave it open
 * @param output the column of stages that is made
 */
public record JourneyPlan(
    Optional<String> event,
    List<String> order,
    List<String> ids,
    List<String> stageTimes,
    Optional<String> time,
    List<String> windows,
    Optional<String> logEnd,
    TimeFormat.Order dateOrder,
    String output) {
  public JourneyPlan {
    require(
        event.isPresent() == stageTimes.isEmpty(),
        "Set exactly one of eventCol and stageTimeCols.");
    require(
        event.isEmpty() || (order.size() >= 2 && !ids.isEmpty()),
        "eventCol needs idCols, and a stageOrder of at least two stages.");
    require(
        event.isPresent() || (order.isEmpty() && ids.isEmpty()),
        "stageOrder and idCols go with eventCol.");
    require(
        time.isPresent() || (event.isPresent() && windows.isEmpty() && logEnd.isEmpty()),
        "stageTimeCols, windows and logEnd need timeCol.");
    List<String> columns =
        Stream.of(event.stream(), ids.stream(), stageTimes.stream(), time.stream())
            .flatMap(names -> names)
            .toList();
    require(
        Set.copyOf(columns).size() == columns.size(),
        "A column has two uses among " + Schemas.list(columns) + ".");
    Windows.of(windows, stages(order, stageTimes));
  }

  private static StageNames stages(List<String> order, List<String> stageTimes) {
    OutcomeColumns.Kind kind =
        stageTimes.isEmpty() ? OutcomeColumns.Kind.LABEL : OutcomeColumns.Kind.FLAGS;
    return new StageNames(
        new OutcomeColumns(kind, stageTimes, order, Optional.empty(), false).cells().stages());
  }

  public StageNames stages() {
    return stages(order, stageTimes);
  }

  /** The columns that the stage is made of, and replaces. */
  public List<String> outcomeColumns() {
    return event.map(List::of).orElse(stageTimes);
  }

  /** All that are named. */
  public List<String> columns() {
    return Stream.of(outcomeColumns().stream(), ids.stream(), time.stream())
        .flatMap(names -> names)
        .toList();
  }

  public boolean appliesTo(StructType schema) {
    return outcomeColumns().stream().anyMatch(name -> Schemas.find(schema, name).isPresent());
  }

  /** The same for the log as it was at some earlier time. */
  public JourneyPlan until(Instant end) {
    return new JourneyPlan(
        event,
        order,
        ids,
        stageTimes,
        time,
        windows,
        Optional.of(end.toString()),
        dateOrder,
        output);
  }

  /** The same where each journey has the stage that it has reached so far, however late. */
  public JourneyPlan withoutWindows() {
    return new JourneyPlan(
        event, order, ids, stageTimes, time, List.of(), logEnd, dateOrder, output);
  }

  /** The input's columns that a journey keeps. */
  List<StructField> kept(StructType input) {
    columns().forEach(name -> Schemas.plain(input, name));
    UnaryOperator<String> own = name -> Schemas.field(input, name).name();
    List<String> replaced = outcomeColumns().stream().map(own).toList();
    List<StructField> kept = new ArrayList<>();
    for (StructField field : input.fields()) {
      boolean isId = ids.size() == 1 && own.apply(ids.get(0)).equals(field.name());
      Metadata marks = isId ? Marks.marked(field.metadata(), Marks.ID) : field.metadata();
      if (time.map(own).equals(Optional.of(field.name()))) {
        marks =
            new MetadataBuilder()
                .withMetadata(marks)
                .putString(Marks.START, dateOrder.setting())
                .build();
      }
      if (!replaced.contains(field.name())) {
        kept.add(new StructField(field.name(), field.dataType(), true, marks));
      }
    }
    return kept;
  }

  public StructType output(StructType input) {
    Metadata stages =
        new MetadataBuilder()
            .putStringArray(Marks.ORDER, stages().stages().toArray(String[]::new))
            .putStringArray(Marks.SOURCES, outcomeColumns().toArray(String[]::new))
            .build();
    Metadata marks = windows.isEmpty() ? stages : Marks.marked(stages, Marks.OPEN);
    return Schemas.append(
        new StructType(kept(input).toArray(StructField[]::new)),
        new StructField(output, DataTypes.StringType, true, marks));
  }

  /** Runs a few jobs. Events are shuffled once, and every use of the result reads that shuffle. */
  public Journeys assemble(Table table) {
    if (table.data().isStreaming()) {
      throw new IllegalArgumentException(
          "Journeys cannot be assembled from a stream. Score its first events as they are.");
    }
    output(table.data().schema());
    Supplier<Journeys> assemble =
        () -> event.isPresent() ? EventLog.journeys(this, table) : StageTimes.journeys(this, table);
    return table.guarded(() -> Failures.unwrapped(assemble));
  }

  /** The own names of some columns of a table. */
  static List<String> resolved(Table table, Stream<String> names) {
    return names.map(name -> Schemas.field(table.data().schema(), name).name()).toList();
  }

  /** Whether each stage counts for as long as in another plan. */
  public boolean hasWindowsOf(JourneyPlan other) {
    long[] own = lengths().micros();
    long[] others = other.lengths().micros();
    return Arrays.equals(own, 1, own.length, others, 1, others.length);
  }

  /**
   * For each boundary, the latest start of a journey that has closed there by some time, in
   * microseconds.
   */
  public long[] closedBy(Instant end) {
    long micros = ChronoUnit.MICROS.between(Instant.EPOCH, end);
    return IntStream.range(1, stages().stages().size())
        .mapToLong(stage -> micros - lengths().longestUpTo(stage))
        .toArray();
  }

  Windows lengths() {
    return Windows.of(windows, stages());
  }

  List<String> timeNotes(Clock clock, long open, Table table) {
    List<String> notes = new ArrayList<>(clock.notes());
    notes.add(
        lengths().any()
            ? Text.format(
                "%,d {journey is|journeys are} still open then, and {counts|count} only at the stages whose windows have closed.",
                open)
            : "Without "
                + table.spell(OptionName.WINDOW)
                + ", recent journeys count as they stand, so the rates of slow stages come out too low.");
    return notes;
  }

  /** The outcome of the journeys. */
  public OutcomeColumns outcome(Optional<String> weight) {
    return new OutcomeColumns(
        OutcomeColumns.Kind.LABEL, List.of(output), stages().stages(), weight, false);
  }

  /** The columns that an input needs for its journeys to have these. */
  public List<String> withSources(List<String> wanted) {
    return Stream.concat(columns().stream(), wanted.stream().filter(name -> !name.equals(output)))
        .distinct()
        .toList();
  }
}
