package prestoml.columns;

import java.io.Serializable;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.Row;
import prestoml.blocks.BadInputException;
import prestoml.distributed.Schemas;
import prestoml.scoring.Boundaries;
import prestoml.scoring.Cells;

/** Reads one row's outcome cells, which arrive as a struct in the order of {@code columns}. */
public record FunnelCells(Kind kind, List<String> columns, List<String> stages)
    implements Serializable {
  public enum Kind {
    NAMES,
    FLAGS,
    COUNTS
  }

  public FunnelCells {
    if (stages.size() > Boundaries.MAX_STAGES) {
      throw new BadInputException(
          "There are "
              + stages.size()
              + " stages, and the limit is "
              + Boundaries.MAX_STAGES
              + ". Merge neighbouring stages.");
    }
    if (new HashSet<>(stages).size() < stages.size()) {
      throw new BadInputException("Two stages have the same name: " + Schemas.list(stages) + ".");
    }
  }

  public static FunnelCells names(String column, List<String> order) {
    return new FunnelCells(Kind.NAMES, List.of(column), order.stream().map(Cells::level).toList());
  }

  public static FunnelCells flags(List<String> columns) {
    return new FunnelCells(
        Kind.FLAGS, columns, Stream.concat(Stream.of("none"), columns.stream()).toList());
  }

  public static FunnelCells counts(List<String> columns) {
    return new FunnelCells(Kind.COUNTS, columns, columns);
  }

  /** Whether every outcome cell is missing, as in a row that has yet to happen. */
  public boolean isUnknown(Row row) {
    return IntStream.range(0, row.length()).allMatch(i -> Cells.isMissing(row.get(i)));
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
          "A row has "
              + Cells.level(events[gap + 1])
              + " at '"
              + stages.get(gap + 1)
              + "' but only "
              + Cells.level(events[gap])
              + " at '"
              + stages.get(gap)
              + "' before it. Strict mode refuses that; without it a deeper stage implies the earlier ones.");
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
      case NAMES -> Arrays.fill(reached, 0, stageOf(row.get(0)) + 1, 1);
      case FLAGS ->
          Arrays.setAll(reached, k -> k == 0 ? 1 : flag(row.get(k - 1), columns.get(k - 1)));
      case COUNTS -> Arrays.setAll(reached, k -> amount(row.get(k), columns.get(k), "a count"));
    }
    return reached;
  }

  /** An exact match wins; failing that, case is ignored. */
  private int stageOf(Object cell) {
    String level = Cells.level(cell);
    int exact = stages.indexOf(level);
    return exact >= 0
        ? exact
        : IntStream.range(0, stages.size())
            .filter(k -> stages.get(k).equalsIgnoreCase(level))
            .findFirst()
            .orElseThrow(
                () ->
                    new BadInputException(
                        "Column '"
                            + columns.get(0)
                            + "' holds "
                            + Cells.quote(cell)
                            + ", which is not among the stages "
                            + Schemas.list(stages)
                            + "."));
  }

  private static double flag(Object cell, String column) {
    double value = Cells.numberOrFlag(cell, false);
    if (value != 0 && value != 1) {
      throw new BadInputException(
          "Column '"
              + column
              + "' holds "
              + Cells.quote(cell)
              + ", but a flag is 1 or 0, true or false, or yes or no.");
    }
    return value;
  }

  public static double amount(Object cell, String column, String what) {
    double value = Cells.number(cell, false);
    if (!(value >= 0)) {
      throw new BadInputException(
          "Column '"
              + column
              + "' holds "
              + Cells.quote(cell)
              + ", but "
              + what
              + " must be a number that is not negative.");
    }
    return value;
  }
}
