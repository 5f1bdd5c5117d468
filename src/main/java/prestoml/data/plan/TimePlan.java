package prestoml.data.plan;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import prestoml.data.OptionName;
import prestoml.feature.CategoryTerm;
import prestoml.feature.CurveTerm;
import prestoml.feature.Term;
import prestoml.feature.TimeTerm;
import prestoml.parse.Cells;
import prestoml.parse.LevelSource;
import prestoml.util.Text;

/**
 * The terms of the columns of times: a weekday and an hour for each; for the one that says when the
 * rows happened, a level that moves; and for each other, the days from it to that one.
 */
final class TimePlan {

  private final ColumnPlan plan;
  private final FeatureStats stats;
  private final List<Term> recurring = new ArrayList<>();
  private final List<Term> elapsed = new ArrayList<>();
  private final Map<String, String> constants = new LinkedHashMap<>();
  private Optional<TimeTerm> level = Optional.empty();
  private final Optional<LevelSource> time;

  private final Map<String, String> uses;

  /** Says in {@code uses} and {@code warnings} what became of each column. */
  TimePlan(ColumnPlan plan, FeatureStats stats, Map<String, String> uses, List<String> warnings) {
    this.plan = plan;
    this.stats = stats;
    this.uses = uses;

    Map<String, List<LevelSource>> columns =
        plan.categories().stream()
            .map(ColumnPlan.Category::source)
            .filter(source -> source.part() != null)
            .collect(
                Collectors.groupingBy(
                    LevelSource::column, LinkedHashMap::new, Collectors.toList()));
    Map<String, Fault> faults = new LinkedHashMap<>();
    columns.forEach(
        (column, parts) ->
            parts.stream()
                .filter(part -> !isDate(part))
                .flatMap(part -> stats.leak(part).stream())
                .findFirst()
                .ifPresent(
                    leak ->
                        faults.put(
                            column,
                            plan.oftenEmpty().contains(column)
                                ? oftenEmpty(column)
                                : leak(column, leak))));
    List<LevelSource> dates =
        columns.values().stream()
            .flatMap(List::stream)
            .filter(
                part ->
                    isDate(part) && (!faults.containsKey(part.column()) || isKept(part.column())))
            .toList();
    List<LevelSource> full =
        dates.stream().filter(own -> !plan.oftenEmpty().contains(own.column())).toList();
    OwnTime choice = new OwnTime(plan, stats);
    time = choice.among(full);
    time.flatMap(own -> StrayDates.warning(own.column(), stats.weights(own)))
        .ifPresent(warnings::add);
    OtherDates others =
        new OtherDates(
            time,
            dates.stream().filter(own -> stats.presentLevels(own).size() > 1).toList(),
            stats);
    columns.forEach(
        (column, parts) -> {
          Optional<Fault> fault =
              Optional.ofNullable(faults.get(column))
                  .or(() -> fault(column, others, choice.isGuessed()));
          fault.map(Fault::warning).ifPresent(warnings::add);
          if (fault.isPresent() && !isKept(column)) {
            uses.put(column, "not used: " + fault.get().reason);
          } else {
            use(column, parts, others.term(column), full.size() > 1 && choice.isGuessed());
          }
        });
    time.filter(unused -> !elapsed.isEmpty() && full.size() > 1)
        .flatMap(choice::doubt)
        .ifPresent(warnings::add);
  }

  /** Why a column looks like an outcome's time. */
  private record Fault(String reason, String warning) {}

  /** A time that is often empty is of use only if it is known to come first. */
  private Optional<Fault> fault(String column, OtherDates others, boolean guessed) {
    Optional<Fault> fault =
        others
            .later(column)
            .filter(unused -> !plan.choice().hints().dates().contains(column))
            .map(reason -> later(column, reason, guessed))
            .or(() -> others.leak(column).map(leak -> leak(column, leak)));
    return plan.oftenEmpty().contains(column) && (fault.isPresent() || !others.has(column))
        ? Optional.of(oftenEmpty(column))
        : fault;
  }

  private Fault oftenEmpty(String column) {
    String reason = "holds dates or times and is often empty, like the time of an outcome";
    return new Fault(
        reason,
        Text.format(
            "Column %s %s, so it is not used. If it is known beforehand, name it in %s.",
            Cells.quote(column), reason, plan.profile().spell(OptionName.DATES)));
  }

  private Fault later(String column, String reason, boolean guessed) {
    return new Fault(
        reason,
        Text.format(
            "Column %s %s, like a leak from the future%s. If it is known beforehand, name it in %s%s.",
            Cells.quote(column),
            reason,
            isKept(column) ? "" : ", so it is not used",
            plan.profile().spell(OptionName.DATES),
            guessed
                ? "; if it is the rows' own time, in " + plan.profile().spell(OptionName.TIME)
                : ""));
  }

  private Fault leak(String column, Leaks.Finding leak) {
    return new Fault("gives the outcome away", leakWarning(column, leak));
  }

  private void use(
      String column, List<LevelSource> parts, Optional<CurveTerm> since, boolean oneOfSeveral) {
    List<LevelSource> wanted =
        parts.stream().filter(part -> !isDate(part) || time.equals(Optional.of(part))).toList();
    since.ifPresent(elapsed::add);
    if (plan.isNamedTime(column)
        || since.isPresent()
        || wanted.stream().anyMatch(part -> stats.presentLevels(part).size() > 1)) {
      String days =
          since.isEmpty()
              ? ""
              : "; the days from them to "
                  + Cells.quote(time.orElseThrow().column())
                  + ", as a curve";
      uses.put(column, add(column, wanted, oneOfSeveral) + days);
    } else {
      uses.put(column, "not used: always the same weekday and hour");
      constants.put(column, example(parts));
    }
  }

  /** The days from each other date to the rows' time. */
  List<Term> elapsed() {
    return elapsed;
  }

  List<Term> recurring() {
    return recurring;
  }

  Optional<TimeTerm> level() {
    return level;
  }

  /** The column that says when the rows happened, even if all are of one day. */
  Optional<String> column() {
    return time.map(LevelSource::column);
  }

  /** The columns that tell nothing, each with a cell that stands for all of its own. */
  Map<String, String> constants() {
    return constants;
  }

  private String example(List<LevelSource> parts) {
    Function<LevelSource.Part, Stream<String>> first =
        wanted ->
            parts.stream()
                .filter(own -> own.part() == wanted)
                .flatMap(own -> stats.presentLevels(own).stream().limit(1));
    return Stream.concat(
            first.apply(LevelSource.Part.DATE),
            first.apply(LevelSource.Part.HOUR).map(hour -> hour + ":00:00"))
        .collect(Collectors.joining(" "));
  }

  private static boolean isDate(LevelSource source) {
    return source.part() == LevelSource.Part.DATE;
  }

  /** The journeys' starts come before any outcome. */
  private boolean isKept(String column) {
    return plan.insistsOn(column)
        || plan.choice().time(plan.profile().table()).equals(Optional.of(column));
  }

  private String leakWarning(String column, Leaks.Finding leak) {
    return isKept(column)
        ? leak.warning(column, plan.profile().spell(OptionName.DROP))
        : Text.format(
            "Column %s holds times that give the outcome away, so it is not used. Take the rows that reached %s: %s. If they are known beforehand, name it in %s; %s silences this warning.",
            Cells.quote(column),
            Cells.quote(leak.stage()),
            leak.evidence(),
            plan.profile().spell(OptionName.DATES),
            plan.profile().spell(OptionName.DROP));
  }

  /**
   * Returns the column's use. Even its parts that never vary get a term, which a refresh can grow.
   */
  private String add(String column, List<LevelSource> parts, boolean oneOfSeveral) {
    StringJoiner names =
        new StringJoiner(" and ", "", " of times" + plan.guess(column))
            .setEmptyValue("times" + plan.guess(column));
    String moves = "";
    for (LevelSource part : parts) {
      List<String> levels = stats.presentLevels(part);
      if (isDate(part)) {
        level = Optional.of(TimeTerm.of(part, levels));
        moves =
            "; the rate moves with them"
                + (oneOfSeveral
                    ? ", as they look most like the rows' own ("
                        + plan.profile().spell(OptionName.TIME)
                        + " overrules)"
                    : "");
      } else if (!levels.isEmpty()) {
        recurring.add(new CategoryTerm(part, levels, false));
        if (levels.size() > 1) {
          names.add(part.part().name().toLowerCase(Locale.ROOT));
        }
      }
    }
    return names + moves;
  }
}
