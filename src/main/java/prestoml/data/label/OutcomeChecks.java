package prestoml.data.label;

import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;
import prestoml.data.OptionName;
import prestoml.data.label.OutcomeColumns.Empty;
import prestoml.data.label.OutcomeColumns.Kind;
import prestoml.data.profile.ColumnProfile;
import prestoml.data.profile.Profile;
import prestoml.data.profile.TimeColumn;
import prestoml.parse.Cells;
import prestoml.spark.sql.Schemas;
import prestoml.util.BadInputException;
import prestoml.util.ModelLimits;
import prestoml.util.Text;

/** Checks the cells of a table's outcome. */
public record OutcomeChecks(OutcomeColumns outcome, Profile profile, Consumer<String> warn) {
  /**
   * Checks every cell of the columns, and returns the outcome with its stages in order and its
   * empty cells settled.
   */
  public OutcomeColumns checked() {
    outcome
        .weight()
        .ifPresent(
            column -> {
              profile.requirePresent(column, Cells::isMissingNumber, "a weight", "");
              checkAmounts(profile, column, "a weight");
            });
    if (outcome.kind() == Kind.LABEL) {
      List<String> stages = stages(outcome.columns().get(0));
      OpenDeals.warning(profile, outcome.columns().get(0), StageNames.of(stages)).ifPresent(warn);
      return outcome.inOrder(stages);
    }
    boolean zeros = outcome.empty() == Empty.ZERO;
    for (String column : outcome.columns()) {
      boolean timed = outcome.kind() == Kind.FLAGS && new TimeColumn(profile, column).holdsTimes();
      zeros |= timed || readsEmptyAsZero(column);
      if (outcome.kind() == Kind.COUNTS) {
        checkAmounts(profile, column, "a count");
      } else if (!timed) {
        checkFlags(column);
      } else if (profile.of(column).times.placeholders > 0) {
        warn.accept(
            Text.format(
                "Column %s has a date such as 1970-01-01 or 9999-12-31 in %,d {row|rows}, which is read as never.",
                Cells.quote(column), profile.of(column).times.placeholders));
      }
    }
    return outcome.with(zeros ? Empty.ZERO : outcome.empty(), outcome.totals());
  }

  /**
   * A column that never says 0 says it with blanks or dashes. Where it has both, a blank may mean
   * unknown.
   */
  private boolean readsEmptyAsZero(String column) {
    ColumnProfile cells = profile.of(column);
    if (cells.missing == 0 || outcome.empty() == Empty.ZERO) {
      return false;
    }
    boolean saysZero =
        cells.times.zeros > 0
            || (cells.levels != null
                && cells.levels.keySet().stream().anyMatch(level -> Cells.flagWord(level) == 0));
    String setting = profile.spell(OptionName.EMPTY);
    if (outcome.empty() == Empty.ERROR || saysZero || cells.missingWords > 0) {
      profile.requirePresent(
          column,
          Cells::isMissingNumber,
          outcome.kind() == Kind.FLAGS ? "a flag" : "a count",
          " If they mean 0, give " + setting + " zero.");
    }
    warn.accept(
        Text.format(
            "Column %s has a blank or a dash in %,d {row|rows}, which is read as zero. %s error refuses such rows.",
            Cells.quote(column), cells.missing, setting));
    return true;
  }

  private List<String> stages(String column) {
    List<String> order = outcome.order();
    profile.requirePresent(column, Cells::isMissing, "a stage", "");
    Map<String, Long> levels = profile.of(column).levels;
    if (levels == null || (order.isEmpty() && levels.size() > ModelLimits.MAX_STAGES)) {
      throw new BadInputException(
          "Column %s has over %s different values, which is the limit on stages. Group them into fewer.",
          Cells.quote(column), ModelLimits.MAX_STAGES);
    }
    Set<String> seen = new TreeSet<>(levels.keySet());
    if (!order.isEmpty()) {
      for (String level : seen) {
        if (StageNames.of(order).find(level).isEmpty()) {
          String advice =
              level.contains(",")
                  ? Schemas.COMMA_ADVICE
                  : "If such rows have no outcome yet, as open deals have none, "
                      + OpenDeals.advice(profile.table(), column, List.of(level))
                      + ". If it is another name of a stage, join the two with a bar, as in 'lost|no reply'.";
          throw profile.fault(
              column,
              level,
              "which is not among the stages " + Schemas.list(order) + ". " + advice);
        }
      }
      return order;
    }
    if (!profile.isMostlyNumeric(column)) {
      throw new BadInputException(
          "Column %s holds text, so give %s with its stages from first to last. Values seen: %s.",
          Cells.quote(column), profile.spell(OptionName.ORDER), Schemas.list(seen));
    }
    boolean decimalComma = profile.decimalComma(column);
    profile.requireNumbers(
        column, decimalComma, "Mend the cell, or give " + profile.spell(OptionName.ORDER) + ".");
    // Spellings that differ only in case, such as Yes and YES, are one stage to the labeller.
    TreeMap<Double, String> byValue = new TreeMap<>();
    for (String level : seen) {
      String other = byValue.put(Cells.numberOrFlag(level, decimalComma), level);
      if (other != null && !other.equalsIgnoreCase(level)) {
        throw profile.fault(
            column,
            level,
            "which is another spelling of "
                + Cells.quote(other)
                + ". Use one spelling for each stage.");
      }
    }
    if (byValue.size() < 2) {
      throw new BadInputException(
          "Column %s holds only one stage, %s. A funnel needs at least two.",
          Cells.quote(column), Schemas.list(seen));
    }
    return List.copyOf(byValue.values());
  }

  private void checkFlags(String column) {
    String counts = profile.spell(OptionName.COUNTS);
    String advice =
        "a flag is 1 or 0, true or false, or yes or no. For numbers of events, use " + counts + ".";
    Map<String, Long> levels = profile.of(column).levels;
    if (levels == null) {
      throw new BadInputException(
          "Column " + Cells.quote(column) + " has many different values, but " + advice);
    }
    boolean decimalComma = profile.decimalComma(column);
    long tallies = 0;
    for (String level : new TreeSet<>(levels.keySet())) {
      if (!Cells.isFlagOrMissing(level, decimalComma)) {
        // Where no row lacks the stage, the numbers are rather counts, or codes such as 1 and 2.
        if (!FunnelCells.isTally(Cells.number(level, decimalComma))
            || profile.of(column).times.zeros + profile.of(column).missing == 0) {
          throw profile.fault(column, level, "but " + advice);
        }
        tallies += levels.get(level);
      }
    }
    if (tallies > 0) {
      warn.accept(
          Text.format(
              "Column %s is above 1 in %,d {row|rows}. Such a row has reached the stage, and counts once. If each row stands for many visits, use %s.",
              Cells.quote(column), tallies, counts));
    }
  }

  /**
   * Refuses any cell but a number that is not negative, and returns whether they have decimal
   * commas.
   */
  public static boolean checkAmounts(Profile profile, String column, String what) {
    boolean decimalComma = profile.decimalComma(column);
    profile.requireNumbers(column, decimalComma, "Mend the cell.");
    if (profile.of(column).numbers(decimalComma).min < 0) {
      throw new BadInputException(
          "%s has a negative number in column %s, but %s cannot be negative.",
          profile.table().locate(column, cell -> Cells.number(cell, decimalComma) < 0),
          Cells.quote(column),
          what);
    }
    return decimalComma;
  }
}
