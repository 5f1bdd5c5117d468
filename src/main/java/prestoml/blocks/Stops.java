package prestoml.blocks;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Where the events of some rows stopped: one entry for each row and stage that has weight, in order
 * of stage.
 *
 * @param stageStarts as in {@link Block}
 * @param rows each entry's row
 * @param counted as in {@link Block}
 */
public record Stops(int[] stageStarts, int[] rows, double[] weights, BoundaryRange counted) {
  /** So many rows in their order, as if each had stopped once at stage 0. */
  public static Stops eachOf(int rows) {
    double[] ones = new double[rows];
    Arrays.fill(ones, 1);
    return new Stops(
        new int[] {0, rows}, IntStream.range(0, rows).toArray(), ones, BoundaryRange.ALL);
  }

  /** A stage's first entry. */
  public int from(int stage) {
    return stageStarts[stage];
  }

  /** The entry after a stage's last. */
  public int to(int stage) {
    return stageStarts[stage + 1];
  }

  /** One more than the deepest stage. */
  public int stages() {
    return stageStarts.length - 1;
  }

  /** Those of the rows from {@code from} up to, but not including, {@code to}. */
  public Stops ofRows(int from, int to) {
    int[] kept =
        IntStream.range(0, rows.length)
            .filter(stop -> from <= rows[stop] && rows[stop] < to)
            .toArray();
    int[] starts =
        Arrays.stream(stageStarts)
            .map(start -> Arrays.binarySearch(kept, start))
            .map(at -> at < 0 ? -at - 1 : at)
            .toArray();
    int stages = stages();
    while (stages > 0 && starts[stages - 1] == kept.length) {
      stages--;
    }
    return new Stops(
        Arrays.copyOf(starts, stages + 1),
        Arrays.stream(kept).map(stop -> rows[stop]).toArray(),
        Arrays.stream(kept).mapToDouble(stop -> weights[stop]).toArray(),
        counted);
  }
}
