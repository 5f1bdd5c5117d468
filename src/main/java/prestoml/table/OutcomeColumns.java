package prestoml.table;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import prestoml.FunnelLabeler;
import prestoml.distributed.Schemas;
import prestoml.likelihood.BadInputException;
import prestoml.scoring.Boundaries;
import prestoml.scoring.Cells;
import prestoml.storage.Stages;

/**
 * The columns that say how far each row got, and how much it weighs.
 *
 * @param order the stages of a label column; empty if numbers are to order themselves
 */
public record OutcomeColumns(
    Kind kind, List<String> columns, List<String> order, Optional<String> weight, boolean strict) {
  /** One stage a row, a flag for each stage, or a count for each stage. */
  public enum Kind {
    LABEL,
    FLAGS,
    COUNTS
  }

  /** The outcome that a saved labeller reads. */
  public static OutcomeColumns of(FunnelLabeler labeler) {
    Optional<String> weight = Stages.column(labeler, labeler.inputWeightCol());
    if (labeler.isDefined(labeler.flagCols())) {
      return new OutcomeColumns(
          Kind.FLAGS, List.of(labeler.getFlagCols()), List.of(), weight, labeler.getStrict());
    }
    return labeler.isDefined(labeler.countCols())
        ? new OutcomeColumns(
            Kind.COUNTS, List.of(labeler.getCountCols()), List.of(), weight, labeler.getStrict())
        : new OutcomeColumns(
            Kind.LABEL,
            List.of(labeler.getStageCol()),
            List.of(labeler.getStageOrder()),
            weight,
            labeler.getStrict());
  }

  /** Each column that is read, with its role. */
  public Map<String, Role> roles() {
    Map<String, Role> roles = new LinkedHashMap<>();
    columns.forEach(column -> roles.put(column, Role.OUTCOME));
    weight.ifPresent(column -> roles.put(column, Role.WEIGHT));
    return roles;
  }

  /** Checks every cell of the columns, and returns the labeller for them. */
  public FunnelLabeler labeler(Profile profile) {
    FunnelLabeler labeler =
        new FunnelLabeler()
            .setLabelCol(TablePipeline.LABEL)
            .setWeightCol(TablePipeline.WEIGHT)
            .setStrict(strict);
    weight.ifPresent(
        column -> labeler.setInputWeightCol(checkAmounts(profile, column, "a weight")));
    return switch (kind) {
      case LABEL ->
          labeler
              .setStageCol(columns.get(0))
              .setStageOrder(stages(profile, columns.get(0)).toArray(String[]::new));
      case FLAGS ->
          labeler.setFlagCols(
              columns.stream().map(column -> checkFlags(profile, column)).toArray(String[]::new));
      case COUNTS ->
          labeler.setCountCols(
              columns.stream()
                  .map(column -> checkAmounts(profile, column, "a count"))
                  .toArray(String[]::new));
    };
  }

  /** The table with its counts, flags and weights as numbers, however the file writes them. */
  public Dataset<Row> numeric(Profile profile) {
    return profile
        .table()
        .data()
        .select(
            Arrays.stream(profile.table().data().columns())
                .map(
                    name ->
                        roles().containsKey(name) && !(kind == Kind.LABEL && columns.contains(name))
                            ? Profile.asNumbers(name, profile.decimalComma(name, Optional.empty()))
                                .as(name)
                            : Schemas.column(name))
                .toArray(Column[]::new));
  }

  private List<String> stages(Profile profile, String column) {
    profile.requirePresent(column, Cells::isMissing, "a stage");
    Map<String, Long> levels = profile.of(column).levels;
    if (levels == null || levels.size() > Boundaries.MAX_STAGES) {
      throw new BadInputException(
          "Column "
              + Cells.quote(column)
              + " has over "
              + Boundaries.MAX_STAGES
              + " different values, which is the limit on stages. Group them into fewer.");
    }
    Set<String> seen = new TreeSet<>(levels.keySet());
    if (!order.isEmpty()) {
      seen.stream()
          .filter(level -> order.stream().map(Cells::level).noneMatch(level::equalsIgnoreCase))
          .findFirst()
          .ifPresent(
              level -> {
                throw profile.fault(
                    column, level, "which is not among the stages " + Schemas.list(order) + ".");
              });
      return order;
    }
    if (!profile.isMostlyNumeric(column)) {
      throw new BadInputException(
          "Column "
              + Cells.quote(column)
              + " holds text, so give --order with its stages from first to last. Values seen: "
              + Schemas.list(seen)
              + ".");
    }
    boolean decimalComma = profile.decimalComma(column, Optional.empty());
    profile.requireNumbers(column, decimalComma, "Mend the cell, or give --order.");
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
          "Column "
              + Cells.quote(column)
              + " holds only one stage, "
              + Schemas.list(seen)
              + ". A funnel needs at least two.");
    }
    return List.copyOf(byValue.values());
  }

  private static String checkFlags(Profile profile, String column) {
    profile.requirePresent(column, Cells::isMissingNumber, "a flag");
    String advice =
        "a flag is 1 or 0, true or false, or yes or no. For numbers of events, use --counts.";
    Map<String, Long> levels = profile.of(column).levels;
    if (levels == null) {
      throw new BadInputException(
          "Column " + Cells.quote(column) + " has many different values, but " + advice);
    }
    boolean decimalComma = profile.decimalComma(column, Optional.empty());
    for (String level : new TreeSet<>(levels.keySet())) {
      double value = Cells.numberOrFlag(level, decimalComma);
      if (value != 0 && value != 1) {
        throw profile.fault(column, level, "but " + advice);
      }
    }
    return column;
  }

  private static String checkAmounts(Profile profile, String column, String what) {
    profile.requirePresent(column, Cells::isMissingNumber, what);
    boolean decimalComma = profile.decimalComma(column, Optional.empty());
    profile.requireNumbers(column, decimalComma, "Mend the cell.");
    if (profile.of(column).numbers(decimalComma).min < 0) {
      throw new BadInputException(
          profile.table().locate(column, cell -> Cells.number(cell, decimalComma) < 0)
              + " has a negative number in column "
              + Cells.quote(column)
              + ", but "
              + what
              + " cannot be negative.");
    }
    return column;
  }
}
