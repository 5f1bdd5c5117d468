package prestoml.columns;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import prestoml.blocks.BadInputException;
import prestoml.scoring.Cells;

/** Decides what each column of a table is: an amount, a flag, a category, or of no use. */
public final class ColumnPlan {
  private static final Pattern ID_NAME =
      Pattern.compile(
          "(?i:(.*[^\\p{L}])?(id|uuid|guid)|index|row|_c0|unnamed: 0)|.*\\p{Ll}(Id|ID)");
  private static final Pattern TOTAL = Pattern.compile("(?i)(grand |sub)?totals?:?|sum");

  /** With fewer rows, values are all different by chance too often. */
  private static final int ROWS_TO_SUSPECT_AN_ID = 20;

  /** A column of numbers or flags. */
  public record Numbers(
      String column, boolean decimalComma, boolean flag, double mean, long missing)
      implements Serializable {
    /** The cell's number, or NaN if it is missing. */
    double read(Object cell) {
      return Cells.numberOrFlag(cell, decimalComma);
    }

    /** How the column is read, for people. */
    public String describe(String amount, String fill) {
      return (flag ? "flag" : amount)
          + (decimalComma ? ", with decimal commas" : "")
          + (missing > 0
              ? String.format(
                  Locale.ROOT, "; %,d missing, given the %s and an indicator", missing, fill)
              : "");
    }
  }

  /** A column of categories. {@code levels} is exact up to 1,000, and else within about 2%. */
  public record Category(String column, long levels) {}

  private final Profile profile;
  private final FeatureChoice choice;
  private final Map<String, Long> distinct;
  private final List<Numbers> numbers = new ArrayList<>();
  private final List<Category> categories = new ArrayList<>();
  private final Map<String, String> uses = new LinkedHashMap<>();
  private final List<String> warnings = new ArrayList<>();

  public ColumnPlan(Profile profile, FeatureChoice choice) {
    this.profile = profile;
    this.choice = choice;
    List<String> candidates = choice.candidates(profile.table());
    distinct =
        profile.distinct(
            candidates.stream()
                .filter(name -> !isNested(name) && (isCategory(name) || isRun(name)))
                .toList());
    for (String column : profile.table().data().columns()) {
      uses.put(
          column,
          candidates.contains(column)
              ? decide(column)
              : Optional.ofNullable(choice.reserved().get(column))
                  .map(Role::word)
                  .orElse("not used"));
    }
    if (numbers.isEmpty() && categories.isEmpty()) {
      throw new BadInputException(
          "No column is left to use as a feature: "
              + uses.entrySet().stream()
                  .limit(20)
                  .map(use -> Cells.quote(use.getKey()) + " is " + use.getValue())
                  .collect(Collectors.joining("; "))
              + ".");
    }
  }

  private String decide(String column) {
    ColumnProfile cells = profile.of(column);
    long present = profile.rows() - cells.missing;
    if (isNested(column)) {
      return leaveOut(column, "holds arrays or records", "Flatten it first.");
    }
    if (present == 0) {
      return "not used: always empty";
    }
    if (!choice.categorical().contains(column) && 2 * cells.dates > present) {
      return leaveOut(
          column,
          "holds dates or times",
          "Derive columns such as the weekday from it, or name it in "
              + profile.spell(Setting.CATEGORICAL)
              + ".");
    }
    if (!choice.insistsOn(column)
        && present >= ROWS_TO_SUSPECT_AN_ID
        && (double) distinct.getOrDefault(column, 0L) >= 0.9 * (double) present
        && 2 * cells.withUnits <= present) {
      return leaveOut(
          column,
          "is different in nearly every row, like a row id",
          "Name it in "
              + profile.spell(Setting.FEATURES)
              + " or "
              + profile.spell(Setting.CATEGORICAL)
              + " to use it.");
    }
    return isCategory(column) ? category(column) : number(column);
  }

  private boolean isNested(String column) {
    return profile
        .table()
        .data()
        .schema()
        .apply(column)
        .dataType()
        .simpleString()
        .matches("(?s)(array|map|struct)<.*|vector|matrix|binary|variant");
  }

  /** Whole numbers in a column named like an id are labels, not amounts. */
  private boolean isCategory(String column) {
    ColumnProfile cells = profile.of(column);
    return choice.categorical().contains(column)
        || !profile.isMostlyNumeric(column)
        || (ID_NAME.matcher(column).matches()
            && cells.withPoint.whole
            && cells.withPoint.stray == null);
  }

  /**
   * Whether the column could be a row number: whole numbers that span as many values as there are
   * rows.
   */
  private boolean isRun(String column) {
    ColumnProfile.Numbers values = profile.of(column).withPoint;
    return values.whole
        && values.stray == null
        && values.max - values.min + 1 == (double) profile.rows();
  }

  private String leaveOut(String column, String reason, String advice) {
    if (choice.insistsOn(column)) {
      throw new BadInputException(
          "Column "
              + Cells.quote(column)
              + " "
              + reason
              + ", so it cannot be a feature as it is. "
              + advice);
    }
    warnings.add("Column " + Cells.quote(column) + " " + reason + ", so it is not used. " + advice);
    return "not used: " + reason;
  }

  private String number(String column) {
    ColumnProfile cells = profile.of(column);
    boolean decimalComma = profile.decimalComma(column, Optional.empty());
    profile.requireNumbers(
        column,
        decimalComma,
        "Mend the cell, or name the column in "
            + profile.spell(Setting.CATEGORICAL)
            + " or "
            + profile.spell(Setting.DROP)
            + ".");
    ColumnProfile.Numbers values = cells.numbers(decimalComma);
    double sum =
        cells.flagWords == 0 || cells.levels == null
            ? values.sum
            : (double)
                cells.levels.entrySet().stream()
                    .filter(level -> Cells.numberOrFlag(level.getKey(), decimalComma) == 1)
                    .mapToLong(Map.Entry::getValue)
                    .sum();
    double mean = sum / (double) (values.count + cells.flagWords);
    if (!Double.isFinite(mean)) {
      throw new BadInputException(
          "Column " + Cells.quote(column) + " holds numbers too large to add up. Rescale it.");
    }
    boolean flag = cells.flagWords > 0 || (values.whole && values.min == 0 && values.max == 1);
    numbers.add(new Numbers(column, decimalComma, flag, mean, cells.missing));
    return "number";
  }

  private String category(String column) {
    ColumnProfile cells = profile.of(column);
    long levels = distinct.get(column);
    if (!choice.categorical().contains(column)
        && levels > ROWS_TO_SUSPECT_AN_ID
        && 2 * (cells.withUnits + cells.numeric()) > profile.rows() - cells.missing
        && cells.withUnits > 0) {
      throw profile.fault(
          column,
          cells.withPoint.stray,
          "which looks like a number with a unit. Remove the units, or name the column in "
              + profile.spell(Setting.CATEGORICAL)
              + ".");
    }
    Map<String, Long> counts = cells.levels == null ? Map.of() : new TreeMap<>(cells.levels);
    counts.forEach(
        (name, rows) -> {
          if (rows == 1 && TOTAL.matcher(name).matches()) {
            warnings.add(
                "One row has "
                    + Cells.quote(name)
                    + " in column "
                    + Cells.quote(column)
                    + ". If it is a row of totals, remove it: it was read as data.");
          }
        });
    if (counts.size() == 1) {
      return "not used: always " + Cells.quote(counts.keySet().iterator().next());
    }
    categories.add(new Category(column, levels));
    return "category";
  }

  Profile profile() {
    return profile;
  }

  public List<Numbers> numbers() {
    return numbers;
  }

  public List<Category> categories() {
    return categories;
  }

  /** Each column's use, in the table's order, for an encoding to describe further. */
  public Map<String, String> uses() {
    return new LinkedHashMap<>(uses);
  }

  public List<String> warnings() {
    return warnings;
  }
}
