package prestoml.data.label;

import java.io.Serializable;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import prestoml.blocks.BoundaryRange;
import prestoml.parse.Cells;

/**
 * Finds the stage that a cell names. A stage may have several names, as in {@code lost|no reply}. A
 * journey whose windows have not all closed is written {@code cart (open from order)}.
 */
public record StageNames(List<String> stages) implements Serializable {
  private static final String OPEN = " (open from ";

  /**
   * How far a row got.
   *
   * @param closed as in {@link BoundaryRange#to}
   */
  public record Place(int stage, int closed) {}

  public static StageNames of(List<String> order) {
    return new StageNames(order.stream().map(Cells::level).toList());
  }

  private static Stream<String> others(String stage) {
    return Stream.of(stage.split("\\|", -1)).map(Cells::level);
  }

  /**
   * An exact match wins; failing that, case is ignored. -1 if there is none, or two stages share
   * the name.
   */
  public int indexOf(String level) {
    int exact = stages.indexOf(level);
    if (exact >= 0) {
      return exact;
    }
    for (int k = 0; k < stages.size(); k++) {
      if (stages.get(k).equalsIgnoreCase(level)) {
        return k;
      }
    }
    int[] found =
        IntStream.range(0, stages.size())
            .filter(k -> stages.get(k).contains("|"))
            .filter(k -> others(stages.get(k)).anyMatch(level::equalsIgnoreCase))
            .toArray();
    return found.length == 1 ? found[0] : -1;
  }

  public Optional<Place> find(String level) {
    int stage = indexOf(level);
    if (stage >= 0) {
      return Optional.of(new Place(stage, BoundaryRange.ALL_CLOSED));
    }
    int mark = level.lastIndexOf(OPEN);
    if (mark < 0 || !level.endsWith(")")) {
      return Optional.empty();
    }
    stage = indexOf(level.substring(0, mark));
    int open = indexOf(level.substring(mark + OPEN.length(), level.length() - 1));
    return stage >= 0 && open > stage ? Optional.of(new Place(stage, open - 1)) : Optional.empty();
  }

  public boolean isOpen(Object cell) {
    return find(Cells.level(cell))
        .filter(place -> place.closed != BoundaryRange.ALL_CLOSED)
        .isPresent();
  }

  /** The cell of a journey that has got so far, when so many stages after the first have closed. */
  public String name(int deepest, int closed) {
    return closed >= stages.size() - 1
        ? stages.get(deepest)
        : stages.get(Math.min(deepest, closed)) + OPEN + stages.get(closed + 1) + ")";
  }
}
