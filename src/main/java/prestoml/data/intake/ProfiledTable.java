package prestoml.data.intake;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.Metadata;
import org.apache.spark.sql.types.StructField;
import prestoml.data.ColumnBatches;
import prestoml.data.ColumnNames;
import prestoml.data.FeatureChoice;
import prestoml.data.Fields;
import prestoml.data.OptionName;
import prestoml.data.Role;
import prestoml.data.Table;
import prestoml.data.label.EventLogDetector;
import prestoml.data.label.OutcomeChecks;
import prestoml.data.label.OutcomeColumns;
import prestoml.data.label.Outcomes;
import prestoml.data.label.StageNames;
import prestoml.data.profile.Profile;
import prestoml.spark.exec.FitRetry;
import prestoml.spark.exec.Tally;
import prestoml.spark.sql.Marks;
import prestoml.spark.sql.Schemas;
import prestoml.util.BadInputException;
import prestoml.util.Progress;
import prestoml.util.Text;

/**
 * The rows of a table that count, read into cached batches and profiled. Every fit and evaluation
 * begins here. Closing releases the batches.
 *
 * @param outcome checked against every cell
 * @param warnings of each guess that changed the numbers
 * @param learned as in {@link Outcomes}
 */
public record ProfiledTable(
    Profile profile,
    ColumnBatches batches,
    OutcomeColumns outcome,
    FeatureChoice choice,
    List<String> warnings,
    Outcomes.Learned learned)
    implements AutoCloseable {
  /** What becomes of the journeys whose windows have not all closed. */
  public enum Open {
    LEFT_OUT,
    /** They stay, as the reach loss allows, but some others must have closed. */
    KEPT,
    /** They stay, though there are no others. */
    ENOUGH
  }

  /** Does some work on the table's cached rows, from the start again if {@link FitRetry} must. */
  public static <T> T use(
      Table table,
      OutcomeColumns outcome,
      FeatureChoice choice,
      Open open,
      Progress progress,
      Function<ProfiledTable, T> work) {
    return use(witness -> read(table, outcome, choice, open, witness), progress, work);
  }

  /** The same with open journeys, and with a column for each common key of any properties. */
  public static <T> T useWithKeys(
      Table table,
      OutcomeColumns outcome,
      FeatureChoice choice,
      Progress progress,
      Function<ProfiledTable, T> work) {

    return use(witness -> readWithKeys(table, outcome, choice, witness), progress, work);
  }

  private static <T> T use(
      Function<Consumer<Tally>, ProfiledTable> read,
      Progress progress,
      Function<ProfiledTable, T> work) {
    return FitRetry.run(
        progress,
        witness -> {
          try (ProfiledTable profiled = read.apply(witness)) {
            return work.apply(profiled);
          }
        });
  }

  /** Only the cells tell which keys there are, so a table that has some is read twice. */
  private static ProfiledTable readWithKeys(
      Table table, OutcomeColumns outcome, FeatureChoice choice, Consumer<Tally> witness) {
    Tally[] read = new Tally[1];
    ProfiledTable whole = read(table, outcome, choice, Open.KEPT, tally -> read[0] = tally);
    CommonKeys keys;
    try {
      keys = CommonKeys.of(whole);
      keys.requireNamed(table, choice, isAssembled(table, outcome));
      if (keys.names().isEmpty()) {
        witness.accept(read[0]);
        return whole;
      }
    } catch (Exception e) {
      // Scala throws the checked SparkException without declaring it.
      whole.close();
      throw e;
    }
    whole.close();
    Fields fields = keys.openedIn(whole.table(), whole.choice);
    ProfiledTable opened = read(fields.table(), outcome, fields.choice(), Open.KEPT, witness);
    List<String> warnings =
        Stream.of(whole.warnings, opened.warnings, keys.warnings())
            .flatMap(List::stream)
            .distinct()
            .toList();
    return new ProfiledTable(
        opened.profile, opened.batches, opened.outcome, opened.choice, warnings, null);
  }

  /**
   * Reads the table, and again after any rows were left out.
   *
   * @param witness hears what was read
   */
  public static ProfiledTable read(
      Table given, OutcomeColumns said, FeatureChoice chosen, Open open, Consumer<Tally> witness) {
    OutcomeColumns outcome = ordered(said, given);
    List<String> warnings = new ArrayList<>();
    Fields fields =
        Fields.of(
            TotalRows.beforeCondition(given, outcome, warnings::add),
            withMarks(chosen, outcome, given));
    FeatureChoice choice = fields.choice();
    List<String> names = wanted(fields.table(), outcome, choice);
    for (Table table = fields.table(); ; ) {
      ColumnBatches batches =
          Profile.batches(
              table, Stream.concat(names.stream(), choice.with(Role.GROUP).stream()).toList());
      try {
        Tally read = table.guarded(batches::cache);
        Profile profile = Profile.ofTrainingRows(table, batches, names, choice.hints());
        Optional<Table> fewer =
            TotalRows.without(profile, batches, outcome, warnings::add)
                .or(() -> withoutOpen(profile, outcome, open, warnings::add));
        if (fewer.isEmpty()) {
          witness.accept(read);
          OutcomeColumns checked = new OutcomeChecks(outcome, profile, warnings::add).checked();
          if (!isAssembled(table, outcome)) {
            EventLogDetector.warning(profile, batches, checked).ifPresent(warnings::add);
          }
          return new ProfiledTable(
              profile, batches, checked, choice, warnings.stream().distinct().toList(), null);
        }
        table = fewer.get();
      } catch (Exception e) { // Scala throws the checked SparkException without declaring it.
        batches.close();
        throw e;
      }
      batches.close();
    }
  }

  private static Metadata metadata(Table table, String column) {
    return table.data().schema().apply(column).metadata();
  }

  private static boolean isAssembled(Table table, OutcomeColumns outcome) {
    return metadata(table, outcome.columns().get(0)).contains(Marks.ORDER);
  }

  private static OutcomeColumns ordered(OutcomeColumns outcome, Table table) {
    return outcome.order().isEmpty() && isAssembled(table, outcome)
        ? outcome.inOrder(
            List.of(metadata(table, outcome.columns().get(0)).getStringArray(Marks.ORDER)))
        : outcome;
  }

  private static FeatureChoice withMarks(
      FeatureChoice choice, OutcomeColumns outcome, Table table) {
    Map<String, Role> reserved = new LinkedHashMap<>(choice.reserved());
    choice.candidates(table).stream()
        .filter(name -> metadata(table, name).contains(Marks.ID) && !choice.insistsOn(name))
        .forEach(name -> reserved.put(name, Role.ID));
    // A record may still hold a field that the stages were made of.
    Metadata stages = metadata(table, outcome.columns().get(0));
    if (stages.contains(Marks.SOURCES)) {
      Arrays.stream(stages.getStringArray(Marks.SOURCES))
          .filter(name -> name.contains("."))
          .forEach(name -> reserved.putIfAbsent(name, Role.OUTCOME));
    }
    return choice.withReserved(reserved);
  }

  /**
   * The outcome's columns, any offset or time, all that may become features, and unused ones that
   * may mark totals or be an event log's ids.
   */
  private static List<String> wanted(Table table, OutcomeColumns outcome, FeatureChoice choice) {
    List<String> candidates = choice.candidates(table);
    boolean mayBeLog = outcome.kind() != OutcomeColumns.Kind.COUNTS && !isAssembled(table, outcome);
    boolean events =
        mayBeLog
            && outcome.kind() == OutcomeColumns.Kind.LABEL
            && ColumnNames.isEvent(outcome.columns().get(0));
    Set<String> wanted = new LinkedHashSet<>(outcome.roles().keySet());
    choice.offset().ifPresent(wanted::add);
    choice.time(table).ifPresent(wanted::add);
    for (StructField field : table.data().schema().fields()) {
      String name = field.name();
      boolean marksTotals =
          outcome.kind() == OutcomeColumns.Kind.COUNTS
              && field.dataType().equals(DataTypes.StringType);
      boolean isId =
          (mayBeLog && ColumnNames.isJourneyId(name))
              || (events && (ColumnNames.isCode(name) || choice.with(Role.GROUP).contains(name)));
      if (candidates.contains(name)
          ? !Schemas.isOpaque(field) || Schemas.isList(field) || Schemas.mayHoldProperties(field)
          : !Schemas.isOpaque(field) && (marksTotals || isId)) {
        wanted.add(name);
      }
    }
    return List.copyOf(wanted);
  }

  /** How many of the rows are open journeys. */
  public long openRows() {
    return openRows(profile, outcome);
  }

  private static long openRows(Profile profile, OutcomeColumns outcome) {
    StageNames stages = StageNames.of(outcome.order());
    return profile.of(outcome.columns().get(0)).namedLevels().entrySet().stream()
        .filter(level -> stages.isOpen(level.getKey()))
        .mapToLong(Map.Entry::getValue)
        .sum();
  }

  private static Optional<Table> withoutOpen(
      Profile profile, OutcomeColumns outcome, Open fate, Consumer<String> warn) {
    long open = openRows(profile, outcome);
    if (open == profile.rows() && fate != Open.ENOUGH) {
      throw new BadInputException(
          "Every journey is still open at the log's end, so none tells of the last stage. Give a longer log, or a shorter %s. A refresh needs the journeys that have closed since the last one: give a longer log and %s.",
          profile.spell(OptionName.WINDOW), profile.spell(OptionName.NEWLY_CLOSED));
    }
    if (open == 0 || fate != Open.LEFT_OUT) {
      return Optional.empty();
    }
    warn.accept(
        Text.format(
            "%,d {journey|journeys} whose windows are still open {is|are} left out. Only 'train' and FunnelClassifier can learn from them.",
            open));
    return Optional.of(profile.table().revised(closed(profile.table().data(), outcome)));
  }

  /** The rows that are no open journeys. */
  public static Dataset<Row> closed(Dataset<Row> rows, OutcomeColumns outcome) {
    StageNames stages = StageNames.of(outcome.order());
    UDF1<Object, Boolean> isClosed = cell -> !stages.isOpen(cell);
    return rows.filter(
        functions
            .udf(isClosed, DataTypes.BooleanType)
            .apply(Schemas.column(outcome.columns().get(0))));
  }

  /** The same rows, counted only where earlier fits have not counted them. */
  public ProfiledTable without(Outcomes.Learned earlier) {
    return new ProfiledTable(profile, batches, outcome, choice, warnings, earlier);
  }

  public boolean holdsProperties(String column) {
    return CommonKeys.holdsProperties(this, column);
  }

  public List<String> stages() {
    return outcome.cells().stages();
  }

  public Table table() {
    return profile.table();
  }

  /** The reader of the batches' outcomes. */
  public Outcomes outcomes() {
    return Outcomes.of(outcome, profile, batches, learned);
  }

  @Override
  public void close() {
    batches.close();
  }
}
