package prestoml.data.label;

import java.io.Serializable;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.Row;
import prestoml.blocks.BoundaryRange;
import prestoml.parse.Cells;
import prestoml.parse.Moment;
import prestoml.parse.TimeFormat;
import prestoml.spark.sql.Schemas;
import prestoml.util.BadInputException;
import prestoml.util.ModelLimits;

/**
 * Reads one row's outcome cells, which arrive as a struct in the order of {@code columns}.
 *
 * @param emptyIsZero whether a flag or a count may be empty; a flag may then be a time too
 */
public record FunnelCells(
    OutcomeColumns.Kind kind, List<String> columns, List<String> stages, boolean emptyIsZero)
    implements Serializable {
  private static final double SMALLEST_TIME = 30_000;

  public FunnelCells {
    if (stages.size() > ModelLimits.MAX_STAGES) {
      throw new BadInputException(
          "There are %s stages, and the limit is %s. Merge neighbouring stages.",
          stages.size(), ModelLimits.MAX_STAGES);
    }
    if (new HashSet<>(stages).size() < stages.size()) {
      throw new BadInputException("Two stages have the same name: " + Schemas.list(stages) + ".");
    }
  }

  /** Whether every outcome cell is missing, as in a row that has yet to happen. */
  public boolean isUnknown(Row row) {
    return !emptyIsZero
        && IntStream.range(0, row.length()).allMatch(i -> Cells.isMissing(row.get(i)));
  }

  /** At how many boundaries the row counts, as in {@link BoundaryRange#to}. */
  public int closed(Row row) {
    return kind == OutcomeColumns.Kind.LABEL && !isUnknown(row)
        ? placeOf(row.get(0)).closed()
        : BoundaryRange.ALL_CLOSED;
  }

  /** A flag or a count as a number; NaN if it is none. */
  double number(Object cell, boolean decimalComma) {
    if (emptyIsZero && Cells.isMissingNumber(cell)) {
      return 0;
    }
    double value = Cells.numberOrFlag(cell, decimalComma);
    return kind == OutcomeColumns.Kind.FLAGS && emptyIsZero && !(value < SMALLEST_TIME)
        ? time(cell).map(time -> time.isPlaceholder() ? 0.0 : 1.0).orElse(value)
        : value;
  }

  private static Optional<Moment> time(Object cell) {
    return Stream.of(
            TimeFormat.Order.DAY_FIRST, TimeFormat.Order.MONTH_FIRST, TimeFormat.Order.YEAR_FIRST)
        .map(order -> new TimeFormat(order, TimeFormat.Numbers.EPOCH, "UTC").read(cell))
        .filter(Objects::nonNull)
        .findFirst();
  }

  public boolean isUnnested(Row row) {
    return !isUnknown(row) && firstGap(reached(row)) >= 0;
  }

  /** How many of the row's events stopped at each stage; empty if the outcome is unknown. */
  public Optional<double[]> stopped(Row row, boolean strict) {
    if (isUnknown(row)) {
      return Optional.empty();
    }
    double[] events = reached(row);
    int gap = firstGap(events);
    if (strict && gap >= 0) {
      throw new BadInputException(
          "A row has %s at '%s' but only %s at '%s' before it. Strict mode refuses that; without it a deeper stage implies the earlier ones.",
          Cells.level(events[gap + 1]),
          stages.get(gap + 1),
          Cells.level(events[gap]),
          stages.get(gap));
    }
    double deeper = 0;
    for (int k = events.length - 1; k >= 0; k--) {
      double reached = Math.max(events[k], deeper);
      events[k] = reached - deeper;
      deeper = reached;
    }
    return Optional.of(events);
  }

  private static int firstGap(double[] reached) {
    return IntStream.range(0, reached.length - 1)
        .filter(k -> reached[k] < reached[k + 1])
        .findFirst()
        .orElse(-1);
  }

  /** How many events reached each stage, as the row states it. */
  private double[] reached(Row row) {
    double[] reached = new double[stages.size()];
    switch (kind) {
      case LABEL -> Arrays.fill(reached, 0, placeOf(row.get(0)).stage() + 1, 1);
      case FLAGS ->
          Arrays.setAll(reached, k -> k == 0 ? 1 : flag(row.get(k - 1), columns.get(k - 1)));
      case COUNTS ->
          Arrays.setAll(
              reached,
              k ->
                  emptyIsZero && Cells.isMissingNumber(row.get(k))
                      ? 0
                      : amount(row.get(k), columns.get(k), "a count"));
    }
    return reached;
  }

  private StageNames.Place placeOf(Object cell) {
    return new StageNames(stages)
        .find(Cells.level(cell))
        .orElseThrow(
            () ->
                new BadInputException(
                    "Column '%s' holds %s, which is not among the stages %s.",
                    columns.get(0), Cells.quote(cell), Schemas.list(stages)));
  }

  private double flag(Object cell, String column) {
    double value = number(cell, false);
    if (!isTally(value)) {
      throw new BadInputException(
          "Column '%s' holds %s, but a flag is 1 or 0, true or false, or yes or no.",
          column, Cells.quote(cell));
    }
    return Math.min(1, value);
  }

  /** A flag may say how often its stage was reached. */
  static boolean isTally(double value) {
    return value >= 0 && value < SMALLEST_TIME && value == Math.rint(value);
  }

  public static double amount(Object cell, String column, String what) {
    double value = Cells.number(cell, false);
    if (!(value >= 0)) {
      throw new BadInputException(
          "Column '%s' holds %s, but %s must be a number that is not negative.",
          column, Cells.quote(cell), what);
    }
    return value;
  }
}
