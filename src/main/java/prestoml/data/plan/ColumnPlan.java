package prestoml.data.plan;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.spark.ml.attribute.Attribute;
import org.apache.spark.sql.types.StructField;
import prestoml.data.ColumnNames;
import prestoml.data.FeatureChoice;
import prestoml.data.OptionName;
import prestoml.data.Role;
import prestoml.data.label.OutcomeColumns;
import prestoml.data.profile.ColumnProfile;
import prestoml.data.profile.Profile;
import prestoml.data.profile.TimeColumn;
import prestoml.feature.VectorTerm;
import prestoml.parse.Cells;
import prestoml.parse.LevelSource;
import prestoml.parse.NumberSource;
import prestoml.parse.TimeFormat;
import prestoml.parse.VectorSource;
import prestoml.spark.sql.Schemas;
import prestoml.util.BadInputException;
import prestoml.util.Text;

/**
 * Decides what each column of a table is: an amount, a flag, a category, tags, text, a vector, or
 * of no use.
 */
public final class ColumnPlan {

  /** A time that is missing in a larger share of the rows is probably that of an outcome. */
  private static final double MOST_MISSING_TIMES = 0.2;

  /** A vector up to this long is so many columns of numbers. */
  private static final int SHORT_VECTOR = 100;

  /** Stands for the number of a column's weekdays, hours or dates until they are counted. */
  static final int USUAL_DAYS = 365;

  /** What the model at hand makes of a table. */
  public enum Scope {
    /** No vectors, times, tags or text. */
    SCALARS,
    /** Vectors too. */
    ROWS,
    /**
     * Vectors too, and each row stands for many events, so a value that only one row has still
     * recurs.
     */
    COUNTS;

    /** That of the default model. */
    public static Scope of(OutcomeColumns outcome) {
      return outcome.kind() == OutcomeColumns.Kind.COUNTS ? COUNTS : ROWS;
    }
  }

  /** Numbers or flags: a column of them, or one entry of a short vector. */
  public record Numbers(NumberSource source, boolean flag, double mean, long missing)
      implements Serializable {
    public String column() {
      return source.column();
    }

    /** How the column is read, for people. */
    public String describe(String amount, String fill) {
      return (flag ? "flag" : amount)
          + (source.decimalComma() ? ", with decimal commas" : "")
          + (missing > 0
              ? Text.format("; %,d missing, given the %s and an indicator", missing, fill)
              : "");
    }
  }

  /** A column of categories. {@code levels} is exact up to 1,000, and else within about 2%. */
  public record Category(LevelSource source, long levels) {
    public String column() {
      return source.column();
    }
  }

  private final Profile profile;
  private final FeatureChoice choice;
  private final Scope scope;
  private final IdDetector ids;
  private final BagPlan bags;

  private final List<VectorTerm> vectors = new ArrayList<>();
  private final List<Numbers> numbers = new ArrayList<>();
  private final List<Category> categories = new ArrayList<>();
  private final Map<String, String> uses = new LinkedHashMap<>();
  private final Map<String, String> guesses = new HashMap<>();
  private final List<String> warnings = new ArrayList<>();
  private final List<String> empty = new ArrayList<>();
  private final List<String> oftenEmpty = new ArrayList<>();
  private final List<String> dated = new ArrayList<>();

  public ColumnPlan(Profile profile, FeatureChoice choice, Scope scope) {
    this.scope = scope;
    this.profile = profile;
    this.choice = choice;
    ids = new IdDetector(profile, choice, scope == Scope.COUNTS);
    bags = new BagPlan(profile, choice, scope == Scope.COUNTS);
    Set<String> candidates = Set.copyOf(choice.candidates(profile.table()));

    for (String column : profile.table().data().columns()) {
      Role role = choice.reserved().get(column);
      String other = role == null ? "not used" : role.word();
      boolean splitsByTime = role == Role.TIME && scope != Scope.SCALARS && holdsDates(column);
      if (candidates.contains(column) || splitsByTime) {
        uses.put(column, decide(column));
      } else if (!ColumnNames.isSparksOwn(column)) {
        uses.put(column, other);
      }
    }
    if (scope != Scope.SCALARS) {
      choice.hints().timeColumn().ifPresent(this::requireDates);
    }
  }

  private boolean holdsDates(String column) {
    TimeColumn times = new TimeColumn(profile, column);
    return times.holdsTimes() && times.readingIfSure().isPresent();
  }

  /** The column that the user named as the time gives its dates even if it is no feature. */
  private void requireDates(String column) {
    TimeColumn times = new TimeColumn(profile, column);
    LevelSource date =
        new LevelSource(column, false, false, LevelSource.Part.DATE, times.reading());
    if (categories.stream().noneMatch(own -> own.source.equals(date))) {
      categories.add(new Category(date, USUAL_DAYS));
    }
  }

  /** Refuses a table of which nothing is of use. */
  void requireFeatures() {
    if (numbers.isEmpty() && categories.isEmpty() && vectors.isEmpty()) {
      throw noFeature(uses);
    }
  }

  static BadInputException noFeature(Map<String, String> uses) {
    Stream<String> each =
        uses.keySet().stream().map(name -> Cells.quote(name) + " is " + uses.get(name));
    return new BadInputException(
        "No column is left to use as a feature: %s.",
        each.limit(20).collect(Collectors.joining("; ")));
  }

  private String decide(String column) {
    StructField field = profile.table().data().schema().apply(column);
    if (choice.hints().sign(column) != 0 && Schemas.isNested(field)) {
      throw new BadInputException(
          "Column %s has a limit on its direction, so it must hold one number in each cell.",
          Cells.quote(column));
    }
    if (scope != Scope.SCALARS
        && !Schemas.isOpaque(field)
        && profile.of(column).longestVector > 0
        && !choice.isCategory(column)) {
      return vector(column);
    }
    if (scope != Scope.SCALARS && Schemas.isList(field)) {
      return bags.take(field).isPresent()
          ? BagPlan.USE
          : leaveOut(
              column,
              "holds arrays",
              "If they are amounts, make a vector of them; if tags, name it only in "
                  + profile.spell(OptionName.TAGS)
                  + ".");
    }
    if (Schemas.isNested(field)) {
      return leaveOut(column, "holds arrays or records", "Flatten it first.");
    }
    if (field.dataType().simpleString().startsWith("interval") && !choice.isCategory(column)) {
      return leaveOut(column, "holds lengths of time as intervals", "Cast it to a number.");
    }
    ColumnProfile cells = profile.of(column);
    long present = profile.rows() - cells.missing;
    if (present == 0) {
      empty.add(column);
      return "not used: always empty";
    }
    if (choice.hints().isAmount(column)) {
      return number(column);
    }
    TimeColumn times = new TimeColumn(profile, column);
    if (choice.hints().dates().contains(column)
        || isNamedTime(column)
        || (choice.kinds(column).isEmpty()
            && (2 * cells.dates > present || (times.holdsTimes() && cells.times.zeros == 0)))) {
      return time(times);
    }
    if (scope != Scope.SCALARS && bags.take(field).isPresent()) {
      return bags.isCategory(column) ? category(column) : BagPlan.USE;
    }
    if (!choice.insistsOn(column) && ids.isRowId(column, present)) {
      String advice =
          "Name it in " + either(OptionName.FEATURES, OptionName.CATEGORICAL) + " to use it.";
      return leaveOut(column, "is different in nearly every row, like a row id", advice);
    }
    return ids.isCategory(column) ? category(column) : number(column);
  }

  boolean isNamedTime(String column) {
    return scope != Scope.SCALARS && choice.hints().timeColumn().equals(Optional.of(column));
  }

  private String time(TimeColumn times) {
    String column = times.name();
    ColumnProfile cells = profile.of(column);
    boolean digits = cells.times.numbers > 0 && cells.times.texts == 0;
    String overrule = profile.spell(digits ? OptionName.NUMERIC : OptionName.CATEGORICAL);
    boolean said = insistsOn(column);
    if (digits && scope == Scope.SCALARS && said && !choice.hints().dates().contains(column)) {
      warnings.add(
          "Column "
              + Cells.quote(column)
              + " holds dates, and is used as an amount, which later dates will take far out of its range.");
      return number(column);
    }
    if (!said && cells.times.anyClock && !cells.times.anyDay && ColumnNames.isDuration(column)) {
      return leaveOut(
          column, "holds lengths of time as text", "Write them as numbers, such as seconds.");
    }
    Optional<TimeFormat> reading =
        said && scope != Scope.SCALARS ? Optional.of(times.reading()) : times.readingIfSure();
    if (scope != Scope.SCALARS && reading.isEmpty() && cells.times.isReadable()) {
      return leaveOut(
          column,
          "holds dates whose " + times.ambiguity(),
          "Give " + profile.spell(OptionName.DATE_ORDER) + ".");
    }
    if (scope != Scope.SCALARS && times.unknownZone().isPresent()) {
      return leaveOut(
          column,
          "holds times in the zone "
              + Cells.quote(times.unknownZone().get())
              + ", which is unknown or ambiguous",
          TimeColumn.ZONE_ADVICE);
    }
    if (reading.isPresent() && times.parts(reading.get()).contains(LevelSource.Part.DATE)) {
      dated.add(column);
    }
    if (isNamedTime(column) && !dated.contains(column)) {
      throw noDates(column);
    }
    if (scope == Scope.SCALARS || reading.isEmpty() || times.parts(reading.get()).isEmpty()) {
      return digits && said && !choice.hints().dates().contains(column)
          ? number(column)
          : leaveOut(
              column,
              "holds dates or times",
              "Derive columns such as the weekday from it, or name it in " + overrule + ".");
    }
    if (!said && (double) cells.missing > MOST_MISSING_TIMES * (double) profile.rows()) {
      oftenEmpty.add(column);
    }
    times
        .parts(reading.get())
        .forEach(
            part ->
                categories.add(
                    new Category(
                        new LevelSource(column, false, false, part, reading.get()), USUAL_DAYS)));
    guesses.put(
        column,
        times.spelling(reading.get()) + (digits && !said ? " (" + overrule + " overrules)" : ""));
    return "time";
  }

  BadInputException noDates(String column) {
    return new BadInputException(
        "Column %s is in %s, but holds no dates. Write them as 2025-01-31 or 2025-01-31 14:30:00.",
        Cells.quote(column), profile.spell(OptionName.TIME));
  }

  private String either(OptionName one, OptionName other) {
    return profile.spell(one) + " or " + profile.spell(other);
  }

  private String leaveOut(String column, String reason, String advice) {
    if (choice.insistsOn(column)) {
      throw new BadInputException(
          "Column %s %s, so it cannot be a feature as it is. %s",
          Cells.quote(column), reason, advice);
    }
    warnings.add("Column " + Cells.quote(column) + " " + reason + ", so it is not used. " + advice);
    return "not used: " + reason;
  }

  private String number(String column) {
    ColumnProfile cells = profile.of(column);
    boolean decimalComma = profile.decimalComma(column);
    String options = either(OptionName.CATEGORICAL, OptionName.DROP);
    profile.requireNumbers(
        column,
        decimalComma,
        choice.hints().sign(column) != 0
            ? "Only an amount can have a limit on its direction."
            : "Mend the cell, or name the column in " + options + ".");
    ColumnProfile.Numbers values = cells.numbers(decimalComma);
    double sum =
        cells.flagWords == 0 || cells.levels == null
            ? values.sum()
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
    numbers.add(new Numbers(NumberSource.of(column, decimalComma), flag, mean, cells.missing));
    return "number";
  }

  private String vector(String column) {
    ColumnProfile cells = profile.of(column);
    int size = cells.longestVector;
    if (cells.shortestVector != size) {
      throw new BadInputException(
          "Column %s holds vectors of length %s and of length %s, but all must have one length.",
          Cells.quote(column), cells.shortestVector, size);
    }
    if (size > SHORT_VECTOR) {
      vectors.add(new VectorTerm(new VectorSource(column, size)));
      return Text.format("vector of %,d features, each a straight line", size);
    }
    Attribute[] attributes = Schemas.attributes(profile.table().data().schema().apply(column));
    for (int entry = 0; entry < size; entry++) {
      String name =
          attributes.length == size && attributes[entry].name().isDefined()
              ? attributes[entry].name().get()
              : String.valueOf(entry);
      numbers.add(
          new Numbers(
              new NumberSource(column + "[" + name + "]", column, false, size, entry),
              false,
              0,
              cells.missing));
    }
    return "vector of " + size + " amounts";
  }

  private String category(String column) {
    ColumnProfile cells = profile.of(column);
    long levels = cells.distinct();
    if (!choice.isCategory(column)
        && levels > IdDetector.ROWS_TO_SUSPECT_AN_ID
        && 2 * (cells.withUnits + cells.numeric()) > profile.rows() - cells.missing
        && cells.withUnits > 0
        && !ids.hasCodes(column)) {
      throw profile.fault(
          column,
          cells.withPoint.stray,
          "which looks like a number with a unit. Remove the units, or name the column in "
              + profile.spell(OptionName.CATEGORICAL)
              + ".");
    }
    Map<String, Long> counts = cells.namedLevels();
    if (!choice.categorical().contains(column)) {
      warnings.addAll(LevelWarnings.of(profile, column));
    }
    if (!choice.isCategory(column) && cells.numeric() > 0 && profile.isMostlyNumeric(column)) {
      String sign =
          ids.hasCodes(column)
              ? "cells such as " + Cells.quote(cells.code)
              : cells.padded ? "their leading zeros" : "the name";
      if (ids.hasCodes(column) && !ColumnNames.isCode(column)) {
        warnings.add(
            Text.format(
                "Column %s has numbers and, in %,d {row|rows}, codes such as %s, so it is read as a category. If it is an amount, mend those cells; if not, %s silences this warning.",
                Cells.quote(column),
                cells.codes,
                Cells.quote(cells.code),
                profile.spell(OptionName.CATEGORICAL)));
      }
      guesses.put(
          column,
          Text.format("; codes, by %s (%s overrules)", sign, profile.spell(OptionName.NUMERIC)));
    }
    // Where there are refreshes, earlier rows may have had another level.
    if (counts.size() == 1 && scope == Scope.SCALARS) {
      return "not used: always " + Cells.quote(counts.keySet().iterator().next());
    }
    categories.add(new Category(choice.hints().source(column), levels));
    return "category";
  }

  /** What was guessed of a column, to follow its use. */
  String guess(String column) {
    return guesses.getOrDefault(column, "");
  }

  boolean insistsOn(String column) {
    return choice.insistsOn(column) || isNamedTime(column);
  }

  /** The times that are often empty, and that the user has not vouched for. */
  List<String> oftenEmpty() {
    return oftenEmpty;
  }

  /** The columns that are always empty. */
  List<String> empty() {
    return empty;
  }

  BagPlan bags() {
    return bags;
  }

  FeatureChoice choice() {
    return choice;
  }

  /** The columns that hold dates, whether or not they are used. */
  public List<String> dated() {
    return dated;
  }

  public Profile profile() {
    return profile;
  }

  /** How the offset is read, once its cells are checked. */
  Optional<NumberSource> offset() {
    return choice.offset().map(column -> profile.offset(column, profile.decimalComma(column)));
  }

  public List<Numbers> numbers() {
    return numbers;
  }

  /** The vectors that are too long to be {@link #numbers}. */
  public List<VectorTerm> vectors() {
    return vectors;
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
