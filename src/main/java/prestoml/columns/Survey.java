package prestoml.columns;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaPairRDD;
import prestoml.distributed.Bytes;
import prestoml.distributed.Failures;
import prestoml.distributed.Schemas;
import scala.Tuple2;

/**
 * The weight at each stage, and each amount's and level's share of it, from one read of a table
 * whose plan is made.
 */
public final class Survey {
  /** Weights that agree in all but this many bits of a float are equally rare. */
  private static final int RARITY_BITS = 13;

  private final Table table;
  private final List<String> stageNames;
  private final List<ColumnPlan.Numbers> numbers;
  private final List<String> categories;
  private final Map<String, byte[]> packed = new HashMap<>();
  private final List<Map<String, double[]>> levels = new ArrayList<>();
  private final long[] pooled;
  private final Tallies.Stages stages;

  /**
   * Reads the table once.
   *
   * @param table with its outcome {@link OutcomeColumns#numeric}
   * @param mostLevels how many levels to keep in all; past that the rarest are only counted
   */
  public Survey(
      Table table,
      OutcomeColumns outcome,
      List<ColumnPlan.Numbers> numbers,
      List<String> categories,
      int mostLevels) {
    this.table = table;
    this.numbers = numbers;
    this.categories = categories;
    stageNames = outcome.cells().stages();
    categories.forEach(unused -> levels.add(new TreeMap<>()));
    Tallies tallies =
        new Tallies(Outcomes.of(outcome), new ArrayList<>(numbers), categories.size());
    Stream<String> wanted =
        Stream.concat(numbers.stream().map(ColumnPlan.Numbers::column), categories.stream());
    JavaPairRDD<String, Object> counts =
        Outcomes.select(table.data(), outcome, wanted.map(Schemas::column))
            .mapPartitionsToPair(tallies::count)
            .reduceByKey(Tallies::merge);
    pooled = new long[categories.size()];
    int rarest = Failures.unwrapped(() -> rarestKept(counts, mostLevels));
    for (Tuple2<String, Object> count : counts.filter(count -> rarity(count) >= rarest).collect()) {
      if (count._2() instanceof double[] level) {
        levels.get(count._1().charAt(1)).put(count._1().substring(2), level);
      } else {
        packed.put(count._1(), (byte[]) count._2());
      }
    }
    stages = Bytes.read(packed.get(Tallies.key(Tallies.STAGES, 0)), Tallies.Stages.class);
  }

  /** The least {@link #rarity} at which the levels fit; equally rare ones stay or go together. */
  private int rarestKept(JavaPairRDD<String, Object> counts, int mostLevels) {
    TreeMap<Long, Long> histogram = new TreeMap<>(Comparator.reverseOrder());
    counts
        .filter(count -> count._2() instanceof double[])
        .mapToPair(
            count ->
                new Tuple2<>(((long) rarity(count) << Character.SIZE) | count._1().charAt(1), 1L))
        .reduceByKey(Long::sum, 1)
        .collect()
        .forEach(bar -> histogram.put(bar._1(), bar._2()));
    long kept = 0;
    int rarest = 0;
    for (Map.Entry<Long, Long> bar : histogram.entrySet()) {
      kept += bar.getValue();
      if (kept > mostLevels) {
        rarest = (int) (bar.getKey() >> Character.SIZE) + 1;
        break;
      }
    }
    histogram
        .tailMap((long) rarest << Character.SIZE, false)
        .forEach((bar, count) -> pooled[(int) (bar & Character.MAX_VALUE)] += count);
    return rarest;
  }

  /** Rises with a level's weight; other counts are never rare. */
  private static int rarity(Tuple2<String, Object> count) {
    return count._2() instanceof double[] level
        ? Float.floatToIntBits((float) level[Tallies.WEIGHT]) >> RARITY_BITS
        : Integer.MAX_VALUE;
  }

  /** The weight that stopped at each stage. */
  public double[] stopped() {
    return stages.weights;
  }

  /** The sum of the squared weights of the events that stopped at each stage. */
  public double[] squares() {
    return stages.squares;
  }

  private Tallies.Amount amount(int position) {
    return Bytes.read(packed.get(Tallies.key(Tallies.AMOUNT, position)), Tallies.Amount.class);
  }

  public ValueSketch.Masses values(int amount) {
    return amount(amount).values.masses();
  }

  /** How many rows lack the amount. */
  public long missing(int amount) {
    return (long) Arrays.stream(amount(amount).missing).sum();
  }

  /** A category's kept levels, in order of name. */
  public List<String> levels(int category) {
    return List.copyOf(levels.get(category).keySet());
  }

  /** How many of a category's levels were too rare to keep. */
  public long pooled(int category) {
    return pooled[category];
  }

  /** Rows that skip a stage, then columns that give the outcome away. */
  public List<String> warnings() {
    Leaks leaks = new Leaks(stageNames, stages.rows, table.spell(Setting.DROP));
    for (int i = 0; i < numbers.size(); i++) {
      leaks.checkAmount(numbers.get(i), amount(i));
    }
    for (int i = 0; i < categories.size(); i++) {
      leaks.checkLevels(categories.get(i), levels.get(i).values());
    }
    return Stream.concat(
            OutcomeColumns.unnested(stages.unnested, table).stream(), leaks.warnings().stream())
        .toList();
  }
}
