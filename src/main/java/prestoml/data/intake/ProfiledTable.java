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
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.Metadata;
import org.apache.spark.sql.types.StructField;
import prestoml.data.ColumnBatches;
import prestoml.data.ColumnNames;
import prestoml.data.FeatureChoice;
import prestoml.data.Fields;
import prestoml.data.Role;
import prestoml.data.Table;
import prestoml.data.label.EventLogDetector;
import prestoml.data.label.OutcomeChecks;
import prestoml.data.label.OutcomeColumns;
import prestoml.data.label.Outcomes;
import prestoml.data.profile.Profile;
import prestoml.spark.exec.FitRetry;
import prestoml.spark.exec.Tally;
import prestoml.spark.sql.Marks;
import prestoml.spark.sql.Schemas;
import prestoml.util.Progress;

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

  /** Does some work on the table's cached rows, from the start again if {@link FitRetry} must. */
  public static <T> T use(
      Table table,
      OutcomeColumns outcome,
      FeatureChoice choice,
      OpenJourneys open,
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
    ProfiledTable whole = read(table, outcome, choice, OpenJourneys.KEPT, tally -> read[0] = tally);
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
    ProfiledTable opened =
        read(fields.table(), outcome, fields.choice(), OpenJourneys.KEPT, witness);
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
      Table given,
      OutcomeColumns said,
      FeatureChoice chosen,
      OpenJourneys open,
      Consumer<Tally> witness) {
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
                .or(() -> open.without(profile, outcome, warnings::add));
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
    return OpenJourneys.count(profile, outcome);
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
