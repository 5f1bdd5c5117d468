package prestoml.columns;

import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import prestoml.blocks.BadInputException;
import prestoml.distributed.Schemas;
import prestoml.scoring.Cells;
import prestoml.sheets.Sheets;

/** Takes a report's totals and subtotals out of a table. */
final class TotalRows {
  /** A stage with so few rows may be a total's sum of the stages. */
  private static final int RARE = 2;

  private TotalRows() {}

  /** The table without some of its totals, if it has any. At most one job. */
  static Optional<Table> without(
      Profile profile, Sheets sheets, OutcomeColumns outcome, Consumer<String> warn) {
    boolean counts = outcome.kind() == OutcomeColumns.Kind.COUNTS;
    if (outcome.totals() == OutcomeColumns.Totals.KEEP
        || (!counts
            && outcome.columns().stream()
                .noneMatch(column -> hasOddLevel(profile, outcome, column)))) {
      return Optional.empty();
    }
    List<String> labels =
        profile.names().stream()
            .filter(
                name ->
                    !(counts && outcome.columns().contains(name))
                        && profile.of(name).longestVector == 0)
            .toList();
    List<String> measures =
        outcome.columns().stream().filter(name -> counts || profile.isMostlyNumeric(name)).toList();
    RowMarks marks =
        new RowMarks(
            sheets.positions(labels),
            labels.stream()
                .map(
                    name -> outcome.columns().contains(name) ? usual(profile, outcome, name) : null)
                .toList(),
            flags(
                labels,
                name ->
                    profile.isMostlyNumeric(name)
                        && profile.of(name).numeric() > 0
                        && !ColumnNames.isCode(name)),
            sheets.positions(measures),
            flags(measures, name -> profile.decimalComma(name, Optional.of(false))));
    Piles piles =
        Piles.of(
            sheets,
            marks,
            flags(
                labels,
                name ->
                    counts && profile.of(name).levels != null && !profile.isMostlyNumeric(name)));
    return new TotalsJudge(marks, piles, counts)
        .verdict()
        .flatMap(
            verdict -> {
              Table table = profile.table();
              String setting = table.spell(Setting.TOTALS);
              String found =
                  place(table, measures, marks, verdict)
                      + (verdict.rows() == 1
                          ? " looks like a total, "
                          : String.format(
                              Locale.ROOT,
                              " is one of %,d rows that look like totals, ",
                              verdict.rows()))
                      + verdict.reason();
              if (verdict.certainty() == TotalsJudge.Certainty.SURE
                  || outcome.totals() == OutcomeColumns.Totals.SKIP) {
                warn.accept(
                    found + ". Totals are left out; " + setting + " keep reads them as data.");
                return Optional.of(filtered(table, sheets.columns(), verdict.test()));
              }
              String advice =
                  " Give "
                      + setting
                      + " skip if these are totals, or "
                      + setting
                      + " keep if they are data.";
              if (verdict.certainty() == TotalsJudge.Certainty.LIKELY) {
                throw new BadInputException(found + "." + advice);
              }
              warn.accept(found + ", but it is read as data." + advice);
              return Optional.empty();
            });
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
    Objects.requireNonNullElse(profile.of(column).levels, Map.<String, Long>of())
        .forEach(
            (level, rows) -> {
              double value = Cells.numberOrFlag(level, false);
              if (outcome.kind() == OutcomeColumns.Kind.FLAGS
                  ? value == 0 || value == 1 || (level.equals(Cells.MISSING) && rows > RARE)
                  : outcome.order().isEmpty()
                      ? rows > RARE && !level.equals(Cells.MISSING)
                      : stages.find(level).isPresent()) {
                usual.add(level);
              }
            });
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
      Table table, List<String> measures, RowMarks marks, TotalsJudge.Verdict verdict) {
    double first = measures.isEmpty() ? 0 : verdict.example()[0];
    return first == 0
        ? "A row of " + table.name()
        : table.locate(measures.get(0), cell -> marks.measure(0, cell) == first);
  }

  private static Table filtered(Table table, List<String> columns, TotalsJudge.RowTest isTotal) {
    UDF1<Row, Boolean> isData = row -> !isTotal.test(row::get);
    return table.revised(
        table
            .data()
            .filter(
                functions
                    .udf(isData, DataTypes.BooleanType)
                    .apply(
                        functions.struct(
                            columns.stream().map(Schemas::column).toArray(Column[]::new)))));
  }
}
