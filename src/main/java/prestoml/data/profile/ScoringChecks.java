package prestoml.data.profile;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import prestoml.data.Table;
import prestoml.feature.Layout;
import prestoml.model.SeenLevels;
import prestoml.parse.Cells;
import prestoml.parse.LevelSource;
import prestoml.parse.NumberSource;
import prestoml.spark.sql.Schemas;
import prestoml.util.Text;

/** Checks the cells of a table that is to be scored against what a model was fitted on. */
public record ScoringChecks(Profile profile, Map<String, SeenLevels> known, Consumer<String> warn) {
  /**
   * Reads these columns once. {@code known} has the levels that the model has seen in each
   * category.
   */
  public static ScoringChecks read(
      Table table, List<String> columns, Map<String, SeenLevels> known, Consumer<String> warn) {
    return new ScoringChecks(Profile.ofNewRows(table, columns, known), known, warn);
  }

  /** The columns of numbers or times in which a report's total has its name. */
  public List<String> namingTotals() {
    return profile.names().stream()
        .filter(name -> !known.containsKey(name))
        .filter(
            name ->
                Stream.concat(
                        Stream.of(
                            profile.of(name).withPoint.stray, profile.of(name).withComma.stray),
                        profile.of(name).times.strays())
                    .filter(Objects::nonNull)
                    .anyMatch(RowMarks::isWord))
        .toList();
  }

  /** The cell as text, or null if it is the name of a total. */
  public static String unlessTotal(Object cell) {
    return cell == null || RowMarks.isWord(Cells.text(cell)) ? null : cell.toString();
  }

  /** Checks a column of numbers, and returns whether this table writes it with decimal commas. */
  public boolean checkNumbers(String column, boolean trainedWithCommas) {
    String doubtful = profile.of(column).ambiguous;
    boolean plain =
        profile.table().favoursDecimalPoint() && (doubtful == null || !doubtful.contains(","));
    boolean decimalComma =
        profile.decimalComma(column, plain ? Optional.empty() : Optional.of(trainedWithCommas));
    if (doubtful != null
        && !plain
        && decimalComma != profile.decimalComma(column, Optional.of(!trainedWithCommas))) {
      warn.accept(
          Text.format(
              "Column %s has %s, which is read as in training, as %s. If that is wrong: %s",
              Cells.quote(column),
              Cells.quote(doubtful),
              Cells.level(Cells.number(doubtful, decimalComma)),
              profile.table().decimalAdvice()));
    }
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
        double[] knots = amount.curve().knots();
        warnOfRange(source.column(), source.decimalComma(), knots[0], knots[knots.length - 1]);
        if (!amount.flagsMissing()) {
          warnOfMissing(source.column(), "median");
        }
      }
      amounts.add(new Layout.Amount(source, amount.fill(), amount.flagsMissing(), amount.curve()));
    }

    warnOfUnseen();
    return new Layout(
        amounts,
        layout.categories().stream().map(this::adapt).toList(),
        layout.vectors(),
        layout.pairs(),
        adaptOffset(layout.offset()));
  }

  /** The same for an offset, which may be null. */
  public NumberSource adaptOffset(NumberSource offset) {
    return offset == null
        ? null
        : Offsets.checked(
            profile, offset.column(), checkNumbers(offset.column(), offset.decimalComma()));
  }

  private Layout.Category adapt(Layout.Category category) {
    LevelSource source = category.reader();
    return source.times() == null
        ? category
        : Layout.Category.of(
            source.with(new TimeColumn(profile, source.column()).reading(source.times())),
            category.levels(),
            category.pooled());
  }

  /** Warns of values that lie beyond the training range by over twice its width. */
  public void warnOfRange(String column, boolean decimalComma, double low, double high) {
    ColumnProfile.Numbers values = profile.of(column).numbers(decimalComma);
    double margin = 2 * (high - low);
    if (values.count > 0 && (values.max > high + margin || values.min < low - margin)) {
      warn.accept(
          Text.format(
              "Column %s reaches %s, far outside the training range of %s to %s. The scores of such rows may be far off.",
              Cells.quote(column),
              Cells.level(values.max > high + margin ? values.max : values.min),
              Cells.level(low),
              Cells.level(high)));
    }
  }

  /** For a column that was never missing in training. {@code fill} names what stands in. */
  public void warnOfMissing(String column, String fill) {
    if (profile.of(column).missing > 0) {
      warn.accept(
          Text.format(
              "Column %s is missing in %,d {row, which is|rows, which are} given the training %s.",
              Cells.quote(column), profile.of(column).missing, fill));
    }
  }

  /** Warns of the levels in each column that are not among the known ones. */
  public void warnOfUnseen() {
    known.forEach(
        (column, seen) -> {
          Map<String, Long> levels =
              Objects.requireNonNullElse(profile.of(column).levels, Map.of());
          List<String> unseen =
              levels.keySet().stream().filter(level -> !seen.names().test(level)).sorted().toList();
          long rows = profile.of(column).unseen;
          if (rows > 0) {
            warn.accept(
                Text.format(
                    "Column %s has levels that the model has not seen, which get no effect of their own%s, in %,d {row|rows}.",
                    Cells.quote(column),
                    unseen.isEmpty() ? "" : ": " + Schemas.list(unseen),
                    rows));
          }
        });
  }
}
