package prestoml.monitor;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import prestoml.data.ColumnBatches;
import prestoml.data.FeatureChoice;
import prestoml.data.OptionName;
import prestoml.data.Table;
import prestoml.data.distribution.RowWeights;
import prestoml.data.distribution.WeightedRows;
import prestoml.data.intake.OpenJourneys;
import prestoml.data.intake.ProfiledTable;
import prestoml.data.label.OutcomeColumns;
import prestoml.data.profile.Profile;
import prestoml.data.profile.ScoringChecks;
import prestoml.data.profile.TimeColumn;
import prestoml.model.ScoringModel;
import prestoml.parse.CellSource;
import prestoml.parse.Cells;
import prestoml.parse.LevelSource;
import prestoml.spark.sql.Failures;
import prestoml.spark.sql.Names;
import prestoml.spark.sql.RawRows;
import prestoml.spark.sql.Schemas;
import prestoml.util.BadInputException;
import prestoml.util.Text;

/**
 * A table that a model is to be judged on, read once into cached batches and checked. Closing
 * releases them.
 *
 * @param model reads the cells as this table writes them
 * @param labelled empty if the outcome was not read
 */
record NewRows(
    ScoringChecks checks,
    WeightedRows weighted,
    ScoringModel model,
    Optional<ProfiledTable> labelled)
    implements AutoCloseable {
  /** With its outcome and the request's columns. It warns as {@code predict} does. */
  static NewRows toEvaluate(
      Monitor monitor, Table given, Monitor.Request request, Consumer<String> warn) {
    Table table = spelled(monitor, given, monitor.outcome().roles().keySet());
    Optional<Period> period = request.by().flatMap(by -> Period.of(by, table, monitor.time()));
    Optional<String> time =
        time(monitor, table).or(() -> period.map(own -> onlyTime(monitor, table, own)));
    List<String> asked = new ArrayList<>(request.against());
    request.by().filter(by -> period.isEmpty()).ifPresent(asked::add);
    Table whole = revised(table, Names.lifted(table.data(), asked));
    asked.replaceAll(name -> Schemas.plain(whole.data().schema(), name).name());
    NewRows rows = withOutcome(monitor, whole, asked, time, warn);
    return guarded(
        rows.batches(),
        () -> {
          rows.checks.warnOfChanges(monitor.scoring(), rows.weighted.readers());
          if (period.isPresent() && rows.weighted.date().isEmpty()) {
            // This refuses the cell that is in doubt.
            new TimeColumn(rows.profile(), time.orElseThrow()).reading();
          }
          return rows;
        });
  }

  private static NewRows withOutcome(
      Monitor monitor,
      Table table,
      List<String> asked,
      Optional<String> time,
      Consumer<String> warn) {
    Optional<String> group = group(monitor, table, warn);
    List<String> columns = columns(monitor, asked, group, time);
    ProfiledTable read =
        ProfiledTable.read(
            table,
            monitor.outcome(),
            new FeatureChoice(columns, List.of(), List.of(), monitor.outcome().roles()),
            OpenJourneys.ENOUGH,
            tally -> {});
    return guarded(
        read.batches(),
        () -> {
          read.warnings().forEach(warn);
          ScoringChecks checks =
              ScoringChecks.of(read.table(), read.batches(), monitor.domains(), warn);
          return of(
              monitor,
              checks,
              read.batches(),
              RowWeights.withOpen(read.outcomes()),
              time,
              group,
              Optional.of(read));
        });
  }

  /**
   * Without its outcome, unless that is in counts, which are then the rows' weights and show which
   * rows are totals.
   */
  static NewRows toCompare(Monitor monitor, Table given, Consumer<String> warn) {
    OutcomeColumns outcome = monitor.outcome();
    boolean counted = outcome.kind() == OutcomeColumns.Kind.COUNTS;
    List<String> weights =
        Stream.concat(outcome.columns().stream().limit(counted ? 1 : 0), outcome.weight().stream())
            .toList();
    List<String> present =
        weights.stream()
            .filter(name -> Schemas.find(given.data().schema(), name).isPresent())
            .toList();
    boolean whole = counted && monitor.hasOutcome(given) && present.equals(weights);
    Table table = spelled(monitor, given, whole ? outcome.roles().keySet() : present);
    Optional<String> time = time(monitor, table);
    if (whole) {
      return withOutcome(monitor, table, List.of(), time, warn);
    }
    weights.stream()
        .filter(name -> !present.contains(name))
        .forEach(
            name ->
                warn.accept(
                    Text.format(
                        "The training rows were weighted by column %s, which these lack, so each counts once.",
                        Cells.quote(name))));
    Optional<String> group = group(monitor, table, warn);
    ColumnBatches batches = Profile.batches(table, columns(monitor, present, group, time));
    return guarded(
        batches,
        () -> {
          table.guarded(batches::cache);
          ScoringChecks checks = ScoringChecks.of(table, batches, monitor.domains(), warn);
          return of(
              monitor,
              checks,
              batches,
              RowWeights.productOf(present, checks.profile(), batches),
              time,
              group,
              Optional.empty());
        });
  }

  private static NewRows of(
      Monitor monitor,
      ScoringChecks checks,
      ColumnBatches batches,
      RowWeights weights,
      Optional<String> time,
      Optional<String> group,
      Optional<ProfiledTable> labelled) {
    UnaryOperator<CellSource> readers = checks.readers(monitor.scoring().features());
    ScoringModel model = monitor.scoring().readBy(readers);
    Optional<LevelSource> date =
        time.flatMap(
            column ->
                new TimeColumn(checks.profile(), column)
                    .readingBy(model.features().inputs())
                    .map(
                        format ->
                            new LevelSource(column, false, false, LevelSource.Part.DATE, format)));
    return new NewRows(
        checks, new WeightedRows(batches, weights, readers, date, group), model, labelled);
  }

  private static NewRows guarded(ColumnBatches batches, Supplier<NewRows> rows) {
    try {
      return Failures.unwrapped(rows);
    } catch (Exception e) { // Scala throws the checked SparkException without declaring it.
      batches.close();
      throw e;
    }
  }

  private static List<String> columns(
      Monitor monitor, List<String> more, Optional<String> group, Optional<String> time) {
    return Stream.of(
            monitor.scoring().features().columns().stream(),
            more.stream(),
            group.stream(),
            time.stream())
        .flatMap(own -> own)
        .distinct()
        .toList();
  }

  /** With the model's columns and these, under the model's names for them. */
  private static Table spelled(Monitor monitor, Table table, Collection<String> more) {
    BadInputException.require(
        !table.data().isStreaming(),
        "A stream cannot be judged as a whole. Give each of its batches, as in foreachBatch.");
    RawRows.checkTypes(table.data().schema(), monitor.scoring().features());
    Dataset<Row> rows =
        Names.spelled(
            table.data(),
            Stream.concat(monitor.scoring().features().columns().stream(), more.stream()).toList());
    return revised(
        table,
        Names.lifted(
            rows, Stream.concat(monitor.group().stream(), monitor.time().stream()).toList()));
  }

  private static Table revised(Table table, Dataset<Row> rows) {
    return rows.schema().equals(table.data().schema()) ? table : table.revised(rows);
  }

  private static Optional<String> own(Table table, Optional<String> column) {
    StructType schema = table.data().schema();
    return column
        .filter(name -> Schemas.find(schema, name).isPresent())
        .map(name -> Schemas.plain(schema, name).name());
  }

  private static Optional<String> group(Monitor monitor, Table table, Consumer<String> warn) {
    Optional<String> group = own(table, monitor.group());
    if (group.isEmpty() && monitor.group().isPresent()) {
      warn.accept(
          Text.format(
              "There is no column %s, which groups the rows, so they are taken for independent. Chance may then explain more than is allowed for.",
              Cells.quote(monitor.group().get())));
    }
    return group;
  }

  /** The model's column of times, or else the journeys' starts. */
  private static Optional<String> time(Monitor monitor, Table table) {
    return own(table, monitor.time())
        .or(() -> new FeatureChoice(List.of(), List.of(), List.of(), Map.of()).time(table));
  }

  /** Reads the table to find its one column of times. */
  private static String onlyTime(Monitor monitor, Table table, Period period) {
    List<String> plain =
        Arrays.stream(table.data().schema().fields())
            .filter(field -> !Schemas.isNested(field))
            .map(StructField::name)
            .filter(name -> !monitor.outcome().roles().containsKey(name))
            .toList();
    Profile cells = Profile.ofNewRows(table, plain, Map.of());
    List<String> dated =
        plain.stream().filter(name -> new TimeColumn(cells, name).holdsTimes()).toList();
    if (dated.size() != 1) {
      throw new BadInputException(
          "To split the rows by %s, name the column of their times with %s. %s",
          period.word(),
          table.spell(OptionName.TIME),
          dated.isEmpty() ? "None looks like one." : "It may be " + Schemas.list(dated) + ".");
    }
    return dated.get(0);
  }

  Profile profile() {
    return checks.profile();
  }

  ColumnBatches batches() {
    return weighted.batches();
  }

  /** The table's own name for a column that was asked for. */
  String own(String column) {
    return Schemas.field(profile().table().data().schema(), column).name();
  }

  @Override
  public void close() {
    batches().close();
  }
}
