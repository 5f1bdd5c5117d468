package prestoml.table;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import prestoml.likelihood.BadInputException;
import prestoml.scoring.Boundaries;
import prestoml.scoring.Cells;
import prestoml.scoring.Encoding;

/** Decides how each column of a table is used. */
public final class ColumnPlan {

  private static final Pattern ID_NAME =
      Pattern.compile(
          "(?i:(.*[^\\p{L}])?(id|uuid|guid)|index|row|_c0|unnamed: 0)|.*\\p{Ll}(Id|ID)");
  private static final Pattern TOTAL = Pattern.compile("(?i)(grand |sub)?totals?:?|sum");

  /** With fewer rows, values are all different by chance too often. */
  private static final int ROWS_TO_SUSPECT_AN_ID = 20;

  private final Profile profile;
  private final FeatureChoice choice;
  private final Map<String, Long> distinct;
  private final List<Encoding.Numeric> numbers = new ArrayList<>();
  private final List<Encoding.Category> categories = new ArrayList<>();
  private final List<String> hashed = new ArrayList<>();
  private final BitSet amounts = new BitSet();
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
    if (encoding().size() == 0) {
      throw new BadInputException(
          "No column is left to use as a feature: "
              + uses.entrySet().stream()
                  .limit(20)
                  .map(use -> Cells.quote(use.getKey()) + " is " + use.getValue())
                  .collect(Collectors.joining("; "))
              + ".");
    }
    if (encoding().size() > Boundaries.MAX_FEATURES) {
      throw new BadInputException(
          "The columns make "
              + encoding().size()
              + " features, and the limit is "
              + Boundaries.MAX_FEATURES
              + ". Leave some out with --drop.");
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
          "Derive columns such as the weekday from it, or name it in --categorical.");
    }
    if (!choice.insistsOn(column)
        && present >= ROWS_TO_SUSPECT_AN_ID
        && (double) distinct.getOrDefault(column, 0L) >= 0.9 * (double) present
        && 2 * cells.withUnits <= present) {
      return leaveOut(
          column,
          "is different in nearly every row, like a row id",
          "Name it in --features or --categorical to use it.");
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
        column, decimalComma, "Mend the cell, or name the column in --categorical or --drop.");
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
    amounts.set(numbers.size(), !flag);
    numbers.add(new Encoding.Numeric(column, decimalComma, mean, cells.missing > 0));
    return (flag ? "flag" : "number")
        + (decimalComma ? ", with decimal commas" : "")
        + (cells.missing > 0
            ? String.format(
                Locale.ROOT, "; %,d missing, given the mean and an indicator", cells.missing)
            : "");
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
          "which looks like a number with a unit. Remove the units, or name the column in --categorical.");
    }
    if (cells.levels == null) {
      hashed.add(column);
      return String.format(Locale.ROOT, "category with about %,d levels, hashed", levels);
    }
    List<String> names = new ArrayList<>(new TreeSet<>(cells.levels.keySet()));
    names.stream()
        .filter(name -> cells.levels.get(name) == 1 && TOTAL.matcher(name).matches())
        .forEach(
            name ->
                warnings.add(
                    "One row has "
                        + Cells.quote(name)
                        + " in column "
                        + Cells.quote(column)
                        + ". If it is a row of totals, remove it: it was read as data."));
    String baseline =
        choice.baselines() || levels <= 2
            ? Collections.max(names, Comparator.comparing(cells.levels::get))
            : null;
    names.remove(baseline);
    if (names.isEmpty()) {
      return "not used: always " + Cells.quote(baseline);
    }
    categories.add(new Encoding.Category(column, names, baseline));
    return "category with "
        + levels
        + " levels"
        + (baseline == null ? "" : ", against " + Cells.quote(baseline));
  }

  /**
   * Hashed columns share a power of two of buckets, at least four for each level up to the limit.
   */
  public Encoding encoding() {
    long levels = hashed.stream().mapToLong(distinct::get).sum();
    return new Encoding(
        numbers,
        categories,
        hashed,
        (int) Math.min(Limits.HASH_BUCKETS, Long.highestOneBit(8 * levels)));
  }

  /** Whether a feature is an amount, as opposed to an indicator or a flag. */
  public boolean isAmount(int feature) {
    return amounts.get(feature);
  }

  /** How each column is used, in the table's order. */
  public Map<String, String> uses() {
    return uses;
  }

  public List<String> warnings() {
    return warnings;
  }
}
