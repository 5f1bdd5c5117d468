package prestoml.data.label;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import prestoml.data.ColumnBatch;
import prestoml.data.ColumnBatches;
import prestoml.data.ColumnNames;
import prestoml.data.OptionName;
import prestoml.data.profile.ColumnProfile;
import prestoml.data.profile.Profile;
import prestoml.parse.Cells;
import prestoml.spark.exec.ByteJobs;
import prestoml.spark.sql.Schemas;
import prestoml.util.BadInputException;
import prestoml.util.Hashing;
import prestoml.util.Text;

/**
 * Notices a log of events that is being read as one row for each journey. In such a log, an id with
 * a row at some stage nearly always has one at the stages before, far more often than chance has
 * it.
 */
public final class EventLogDetector {
  /** About so many of a column's values are tried. */
  private static final double IDS_TRIED = 4000;

  private static final int MOST_COLUMNS = 8;

  /** An id with more rows is likely to have every stage anyway. */
  private static final int MOST_ROWS_PER_ID = 100;

  /** For each column, and each of some of its values, the rows at each stage. */
  private record Counts(List<Map<Long, int[]>> columns) implements Serializable {
    static Counts empty(int width) {
      return new Counts(Stream.<Map<Long, int[]>>generate(HashMap::new).limit(width).toList());
    }

    /** Adds this share of one column's values. */
    void add(int column, double share, Object[] cells, char[] codes, int[] stageOf, int stages) {
      int[][] tried = new int[cells.length][];
      for (int code = 0; code < cells.length; code++) {
        long id = Hashing.mix(Cells.text(cells[code]));
        if ((double) (id >>> 11) < share * 0x1p53 && !Cells.isMissing(cells[code])) {
          tried[code] = columns.get(column).computeIfAbsent(id, unused -> new int[stages]);
        }
      }
      for (int row = 0; row < codes.length; row++) {
        if (tried[codes[row]] != null) {
          tried[codes[row]][stageOf[row]]++;
        }
      }
    }

    Counts merge(Counts other) {
      for (int i = 0; i < columns.size(); i++) {
        Map<Long, int[]> own = columns.get(i);
        other.columns.get(i).forEach((id, rows) -> own.merge(id, rows, Counts::plus));
      }
      return this;
    }

    private static int[] plus(int[] a, int[] b) {
      return IntStream.range(0, a.length).map(k -> a[k] + b[k]).toArray();
    }
  }

  private EventLogDetector() {}

  /** At most one job. {@code outcome} is checked. */
  public static Optional<String> warning(
      Profile profile, ColumnBatches batches, OutcomeColumns outcome) {
    List<String> ids =
        outcome.kind() == OutcomeColumns.Kind.COUNTS
            ? List.of()
            : profile.names().stream()
                .filter(name -> !outcome.roles().containsKey(name) && mayBeId(profile, name))
                .sorted(Comparator.comparing(name -> !ColumnNames.isCode(name)))
                .limit(MOST_COLUMNS)
                .toList();
    if (ids.isEmpty()) {
      return Optional.empty();
    }
    int[] columns = batches.positions(ids);
    int[] outcomes = batches.positions(outcome.columns());
    double[] shares =
        ids.stream()
            .mapToDouble(name -> IDS_TRIED / (double) profile.of(name).distinct())
            .toArray();
    FunnelCells stages = outcome.cells();
    int count = stages.stages().size();
    Counts counts =
        ByteJobs.aggregate(
            batches.rdd(),
            Counts.class,
            () -> Counts.empty(columns.length),
            (sum, batch) -> {
              int[] stageOf = deepest(batch, outcomes, stages);
              for (int i = 0; i < columns.length; i++) {
                sum.add(
                    i, shares[i], batch.cells(columns[i]), batch.codes(columns[i]), stageOf, count);
              }
            },
            Counts::merge);
    for (int i = 0; i < columns.length; i++) {
      if (looksNested(counts.columns.get(i).values(), count)) {
        return Optional.of(
            Text.format(
                "The table looks like a log with one row for each event: rows that share %s pass through the stages of %s in turn. Each row is counted as a journey of its own, so the rates are wrong. Read such a log with %s.",
                Cells.quote(ids.get(i)),
                Schemas.list(outcome.columns()),
                profile.spell(OptionName.EVENTS)));
      }
    }
    return Optional.empty();
  }

  private static boolean mayBeId(Profile profile, String name) {
    ColumnProfile cells = profile.of(name);
    return cells.distinct() >= 10
        && cells.distinct() * MOST_ROWS_PER_ID > profile.rows()
        && (cells.levels == null || cells.distinct() < profile.rows())
        && cells.longestVector == 0
        && cells.dates == 0
        && (cells.withPoint.stray != null || cells.withPoint.whole);
  }

  /** The stage of each row. */
  private static int[] deepest(ColumnBatch batch, int[] outcomes, FunnelCells stages) {
    int[] deepest = new int[batch.rows()];
    StageNames names = new StageNames(stages.stages());
    for (int i = 0; i < outcomes.length; i++) {
      int flagged = i + 1;
      ToIntFunction<Object> stage =
          stages.kind() == OutcomeColumns.Kind.LABEL
              ? cell ->
                  names.find(Cells.level(cell)).orElseThrow(BadInputException::changed).stage()
              : cell -> stages.number(cell, false) == 1 ? flagged : 0;
      int[] stageOf = Arrays.stream(batch.cells(outcomes[i])).mapToInt(stage).toArray();
      char[] codes = batch.codes(outcomes[i]);
      Arrays.setAll(deepest, row -> Math.max(deepest[row], stageOf[codes[row]]));
    }
    return deepest;
  }

  /**
   * Whether hardly any row lacks its first stage, or the stage before it, where many would by
   * chance.
   */
  private static boolean looksNested(Collection<int[]> ids, int stages) {
    double[] shares =
        IntStream.range(0, stages)
            .mapToDouble(k -> ids.stream().mapToDouble(rows -> rows[k]).sum())
            .toArray();
    double all = Arrays.stream(shares).sum();
    Arrays.setAll(shares, k -> shares[k] / all);
    for (boolean first : new boolean[] {true, false}) {
      double lacking = 0;
      double byChance = 0;
      for (int[] rows : ids) {
        int size = Arrays.stream(rows).sum();
        for (int k = 1; k < stages; k++) {
          int before = first ? 0 : k - 1;
          lacking += rows[before] == 0 ? rows[k] : 0;
          byChance += size * shares[k] * Math.pow(1 - shares[before], size - 1);
        }
      }
      if (byChance >= 10
          && lacking <= 0.15 * byChance - 1
          && 2 * ids.stream().filter(rows -> rows[0] > 0).count() > ids.size()
          && isMixed(ids)) {
        return true;
      }
    }
    return false;
  }

  /**
   * Whether ids with several rows do have several stages. Otherwise they may merely be those who
   * convert.
   */
  private static boolean isMixed(Collection<int[]> ids) {
    return ids.stream()
            .filter(rows -> Arrays.stream(rows).filter(count -> count > 0).count() > 1)
            .count()
        >= 5;
  }
}
