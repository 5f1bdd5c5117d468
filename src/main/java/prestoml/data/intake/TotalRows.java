package prestoml.data.intake;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import prestoml.data.ColumnBatches;
import prestoml.data.ColumnNames;
import prestoml.data.Hints;
import prestoml.data.OptionName;
import prestoml.data.Table;
import prestoml.data.label.OutcomeColumns;
import prestoml.data.label.StageNames;
import prestoml.data.profile.FilteredTable;
import prestoml.data.profile.Profile;
import prestoml.data.profile.RowMarks;
import prestoml.data.profile.TimeColumn;
import prestoml.parse.Cells;
import prestoml.spark.sql.Schemas;
import prestoml.util.BadInputException;
import prestoml.util.Text;

/** Takes a report's totals and subtotals out of a table. */
final class TotalRows {
  /** A stage with so few rows may be a total's sum of the stages. */
  private static final int RARE = 2;

  private TotalRows() {}

  /** The table without some of its totals, if it has any. At most two jobs. */
  static Optional<Table> without(
      Profile profile, ColumnBatches batches, OutcomeColumns outcome, Consumer<String> warn) {
    if (outcome.totals() == OutcomeColumns.Totals.KEEP) {
      return Optional.empty();
    }
    if (outcome.kind() == OutcomeColumns.Kind.COUNTS) {
      return without(profile, batches, outcome, outcome.columns(), warn);
    }
    return outcome
        .weight()
        .filter(weight -> hasWord(profile))
        .flatMap(weight -> without(profile, batches, outcome, List.of(weight), warn))
        .or(
            () ->
                outcome.columns().stream().anyMatch(column -> hasOddLevel(profile, outcome, column))
                    ? without(profile, batches, outcome, List.of(), warn)
                    : Optional.empty());
  }

  /**
   * A report's totals add up only with all of its rows, so the sure ones are taken out before a
   * condition chooses among those.
   */
  static Table beforeCondition(Table table, OutcomeColumns outcome, Consumer<String> warn) {
    if (!(table instanceof FilteredTable chosen)
        || outcome.kind() != OutcomeColumns.Kind.COUNTS
        || outcome.totals() == OutcomeColumns.Totals.KEEP
        || chosen.whole().untypedColumns().isEmpty()) {
      return table;
    }
    List<String> names =
        Stream.concat(outcome.columns().stream(), chosen.whole().untypedColumns().stream())
            .distinct()
            .toList();
    for (Table rows = chosen.whole(); ; ) {
      List<String> told = new ArrayList<>();
      Optional<Table> fewer;
      try (ColumnBatches batches = Profile.batches(rows, names)) {
        rows.guarded(batches::cache);
        fewer =
            without(
                Profile.ofTrainingRows(rows, batches, names, Hints.NONE),
                batches,
                outcome,
                told::add);
      } catch (BadInputException unsettled) {
        // The condition may be there to settle it; if not, it comes up again.
        fewer = Optional.empty();
      }
      if (fewer.isEmpty()) {
        return rows.equals(chosen.whole()) ? table : chosen.among(rows.data());
      }
      told.forEach(warn);
      rows = fewer.get();
    }
  }

  private static boolean hasWord(Profile profile) {
    return profile.names().stream()
        .flatMap(name -> profile.of(name).namedLevels().keySet().stream())
        .anyMatch(RowMarks::isWord);
  }

  /** {@code summed} are the counts or the weight. Without them, a total sums labels or flags. */
  private static Optional<Table> without(
      Profile profile,
      ColumnBatches batches,
      OutcomeColumns outcome,
      List<String> summed,
      Consumer<String> warn) {
    boolean counts = !summed.isEmpty();
    List<String> labels =
        profile.names().stream()
            .filter(name -> !summed.contains(name) && profile.of(name).longestVector == 0)
            .toList();
    List<String> measures =
        counts ? summed : outcome.columns().stream().filter(profile::isMostlyNumeric).toList();
    Predicate<String> isAmount =
        name ->
            profile.isMostlyNumeric(name)
                && profile.of(name).numeric() > 0
                && !ColumnNames.isCode(name);
    Predicate<String> hasLevels =
        name -> profile.of(name).levels != null && !profile.isMostlyNumeric(name);
    RowMarks marks =
        new RowMarks(
            batches.positions(labels),
            labels.stream()
                .map(
                    name -> outcome.columns().contains(name) ? usual(profile, outcome, name) : null)
                .toList(),
            flags(labels, isAmount),
            batches.positions(measures),
            flags(measures, name -> profile.decimalComma(name, Optional.of(false))));
    MeasureSums sums =
        MeasureSums.of(batches, marks, flags(labels, hasLevels.and(name -> summed.size() > 1)));
    String setting = profile.spell(OptionName.TOTALS);
    Optional<TotalsDetector.Verdict> found = new TotalsDetector(marks, sums, counts).verdict();
    Optional<String> place = found.map(own -> place(profile.table(), measures, marks, own));
    return found
        .filter(own -> heed(own, place.get(), setting, outcome.totals(), warn))
        .map(own -> filtered(profile.table(), batches.columns(), own.test()));
  }

  /** Tells the user, and returns whether the rows are to be left out. */
  private static boolean heed(
      TotalsDetector.Verdict verdict,
      String place,
      String setting,
      OutcomeColumns.Totals said,
      Consumer<String> warn) {
    String among = Text.format(" is one of %,d rows that look like totals, ", verdict.rows());
    String found =
        place + (verdict.rows() == 1 ? " looks like a total, " : among) + verdict.reason();
    if (verdict.certainty() == TotalsDetector.Certainty.TANGLED) {
      throw new BadInputException(
          "%s. So some of them are subtotals that nothing sets apart, as in a pivot table's compact form. Export it in tabular form, or give %s keep if all are data.",
          found, setting);
    }
    if (verdict.certainty() == TotalsDetector.Certainty.SURE
        || said == OutcomeColumns.Totals.SKIP) {
      warn.accept(found + ". Totals are left out; " + setting + " keep reads them as data.");
      return true;
    }
    String advice =
        " Give " + setting + " skip if these are totals, or " + setting + " keep if they are data.";
    if (verdict.certainty() == TotalsDetector.Certainty.LIKELY) {
      throw new BadInputException(found + "." + advice);
    }
    warn.accept(found + ", but it is read as data." + advice);
    return false;
  }

  private static boolean hasOddLevel(Profile profile, OutcomeColumns outcome, String column) {
    Map<String, Long> levels = profile.of(column).levels;
    return levels != null
        && !new TimeColumn(profile, column).holdsTimes()
        && usual(profile, outcome, column).size() < levels.size();
  }

  private static Set<String> usual(Profile profile, OutcomeColumns outcome, String column) {
    StageNames stages = StageNames.of(outcome.order());
    Set<String> usual = new HashSet<>();
    for (Map.Entry<String, Long> entry : profile.of(column).namedLevels().entrySet()) {
      String level = entry.getKey();
      boolean common = entry.getValue() > RARE;
      double value = Cells.numberOrFlag(level, false);
      if (outcome.kind() == OutcomeColumns.Kind.FLAGS
          ? value == 0 || value == 1 || (level.equals(Cells.MISSING) && common)
          : outcome.order().isEmpty()
              ? common && !level.equals(Cells.MISSING)
              : stages.find(level).isPresent()) {
        usual.add(level);
      }
    }
    return usual;
  }

  private static boolean[] flags(List<String> names, Predicate<String> test) {
    boolean[] flags = new boolean[names.size()];
    for (int i = 0; i < flags.length; i++) {
      flags[i] = test.test(names.get(i));
    }
    return flags;
  }

  private static String place(
      Table table, List<String> measures, RowMarks marks, TotalsDetector.Verdict verdict) {
    double first = measures.isEmpty() ? 0 : verdict.example()[0];
    return first == 0
        ? "A row of " + table.name()
        : table.locate(measures.get(0), cell -> marks.measure(0, cell) == first);
  }

  private static Table filtered(Table table, List<String> columns, TotalsDetector.RowTest isTotal) {
    UDF1<Row, Boolean> isData = row -> !isTotal.test(row::get);
    Column cells = functions.struct(Schemas.columns(columns));
    Column kept = functions.udf(isData, DataTypes.BooleanType).apply(cells);
    return table.revised(table.data().filter(kept));
  }
}
