package prestoml.columns;

import static org.apache.spark.sql.functions.udf;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import prestoml.distributed.Schemas;
import prestoml.scoring.Cells;
import prestoml.scoring.Layout;
import prestoml.scoring.NumberSource;

/** Checks the cells of a table that is to be scored against what a model was fitted on. */
public record NewRows(Profile profile, Consumer<String> warn) {
  /** Checks a column of numbers, and returns whether this table writes it with decimal commas. */
  public boolean checkNumbers(String column, boolean trainedWithCommas) {
    boolean decimalComma =
        profile.decimalComma(
            column,
            profile.table().favoursDecimalPoint()
                ? Optional.empty()
                : Optional.of(trainedWithCommas));
    profile.requireNumbers(column, decimalComma, "The model was fitted on numbers there.");
    return decimalComma;
  }

  /**
   * Checks a funnel model's columns, and returns the layout that reads numbers as this table writes
   * them.
   */
  public Layout adapt(Layout layout) {
    List<Layout.Amount> amounts = new ArrayList<>();
    for (Layout.Amount amount : layout.amounts()) {
      NumberSource source = amount.source();
      if (source.vectorSize() == 0) {
        source =
            NumberSource.of(source.column(), checkNumbers(source.column(), source.decimalComma()));
        if (!amount.flagsMissing()) {
          warnOfMissing(source.column(), "median");
        }
      }
      amounts.add(new Layout.Amount(source, amount.fill(), amount.flagsMissing(), amount.curve()));
    }
    Map<String, Set<String>> known = new LinkedHashMap<>();
    layout
        .categories()
        .forEach(category -> known.put(category.name(), new HashSet<>(category.levels())));
    warnOfUnseen(known);
    return new Layout(amounts, layout.categories(), layout.vectors(), layout.pairs());
  }

  /** For a column that was never missing in training. {@code fill} names what stands in. */
  public void warnOfMissing(String column, String fill) {
    if (profile.of(column).missing > 0) {
      warn.accept(
          String.format(
              Locale.ROOT,
              "Column %s is missing in %,d rows, which are given the training %s.",
              Cells.quote(column),
              profile.of(column).missing,
              fill));
    }
  }

  /** Warns of the levels in each column that are not among the known ones. */
  public void warnOfUnseen(Map<String, Set<String>> known) {
    Map<String, Long> counted =
        countUnseen(
            known,
            known.keySet().stream().filter(column -> profile.of(column).levels == null).toList());
    known.forEach(
        (column, seen) -> {
          Map<String, Long> levels =
              Objects.requireNonNullElse(profile.of(column).levels, Map.of());
          List<String> unseen =
              levels.keySet().stream().filter(level -> !seen.contains(level)).sorted().toList();
          long rows = counted.getOrDefault(column, unseen.stream().mapToLong(levels::get).sum());
          if (rows > 0) {
            warn.accept(
                "Column "
                    + Cells.quote(column)
                    + " has levels that the model has not seen, which get no effect of their own"
                    + (unseen.isEmpty() ? "" : ": " + Schemas.list(unseen))
                    + ", in "
                    + rows
                    + " rows.");
          }
        });
  }

  /** Reads again the columns that have more levels than the profile keeps. */
  private Map<String, Long> countUnseen(Map<String, Set<String>> known, List<String> columns) {
    Map<String, Long> counts = new HashMap<>();
    if (!columns.isEmpty()) {
      Row sums =
          profile
              .table()
              .data()
              .select(
                  columns.stream()
                      .map(column -> unseenRows(column, new HashSet<>(known.get(column))))
                      .toArray(Column[]::new))
              .first();
      IntStream.range(0, columns.size()).forEach(i -> counts.put(columns.get(i), sums.getLong(i)));
    }
    return counts;
  }

  private static Column unseenRows(String column, Set<String> seen) {
    UDF1<Object, Integer> unseen = cell -> seen.contains(Cells.level(cell)) ? 0 : 1;
    return functions.sum(udf(unseen, DataTypes.IntegerType).apply(Schemas.column(column)));
  }
}
