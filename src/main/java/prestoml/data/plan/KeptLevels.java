package prestoml.data.plan;

import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.spark.HashPartitioner;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import prestoml.blocks.Stops;
import prestoml.data.BatchValues;
import prestoml.data.ColumnBatch;
import prestoml.data.ColumnBatches;
import prestoml.data.label.Outcomes;
import prestoml.parse.CellSource;
import prestoml.parse.Variable;
import prestoml.spark.exec.ByteJobs;
import prestoml.util.Iterators;
import scala.Tuple2;

/**
 * The levels that keep their names. They are counted on the executors, and only these reach the
 * driver.
 *
 * @param pooled for each category, how many levels were too rare to keep
 */
record KeptLevels(LevelCounts counts, long[] pooled) {
  /**
   * A task holds about this many levels: it hands its counts on when it has more, or is given so
   * many to merge.
   */
  private static final int LEVELS_HELD = 1 << 19;

  /** Weights that agree in all but this many bits of a float are equally rare. */
  private static final int RARITY_BITS = 13;

  /** Keeps at most {@code mostLevels} in all, from the heaviest down. */
  static KeptLevels of(
      ColumnBatches batches,
      Outcomes outcomes,
      List<Counted> categories,
      UnaryOperator<CellSource> readers,
      int mostLevels) {
    int width = categories.size();
    long[] pooled = new long[width];
    if (width == 0) {
      return new KeptLevels(new LevelCounts(0), pooled);
    }
    BatchValues[] columns =
        categories.stream()
            .map(own -> BatchValues.of(own.variable(), readers, batches))
            .toArray(BatchValues[]::new);
    long estimate = categories.stream().mapToLong(Counted::estimate).sum();
    Variable.Nominal[] sources =
        categories.stream().map(Counted::variable).toArray(Variable.Nominal[]::new);
    int[] least = categories.stream().mapToInt(Counted::leastRows).toArray();
    int held = batches.memory().scaled(LEVELS_HELD);
    int pieces = (int) (1 + estimate / held);
    JavaPairRDD<Integer, byte[]> partial =
        batches
            .rdd()
            .mapPartitionsToPair(
                part ->
                    Iterators.batches(
                        part, rest -> countSome(rest, outcomes, columns, sources, held, pieces)));
    // With few levels a task has one set of counts, and Kryo would take longer to start than to
    // send it.
    JavaRDD<byte[]> counted =
        pieces == 1
            ? partial.partitionBy(new HashPartitioner(1)).values()
            : ByteJobs.shuffled(partial, pieces);
    // The estimate is good to a few percent.
    int rarest = 2 * estimate < mostLevels ? 0 : rarestKept(counted, least, mostLevels, pooled);
    List<byte[]> kept =
        counted
            .mapPartitions(
                piece ->
                    LevelCounts.unpack(width, piece)
                        .atLeast(least)
                        .pack(1, level -> rarity(level) >= rarest)
                        .iterator())
            .collect();
    return new KeptLevels(LevelCounts.unpack(width, kept.iterator()), pooled);
  }

  private static Iterator<Tuple2<Integer, byte[]>> countSome(
      Iterator<ColumnBatch> batches,
      Outcomes outcomes,
      BatchValues[] columns,
      Variable.Nominal[] sources,
      int held,
      int pieces) {
    LevelCounts counts = new LevelCounts(columns.length);
    while (counts.size() < held && batches.hasNext()) {
      ColumnBatch batch = batches.next();
      for (Stops stops : outcomes.read(batch).stops()) {
        for (int i = 0; i < sources.length; i++) {
          counts.add(i, sources[i], columns[i], batch, stops);
        }
      }
    }
    List<byte[]> packed = counts.pack(pieces, level -> true);
    return IntStream.range(0, pieces).mapToObj(i -> new Tuple2<>(i, packed.get(i))).iterator();
  }

  /** The least {@link #rarity} at which the levels fit; equally rare ones stay or go together. */
  private static int rarestKept(
      JavaRDD<byte[]> counted, int[] least, int mostLevels, long[] pooled) {
    int width = pooled.length;
    TreeMap<Long, Long> histogram = new TreeMap<>(Comparator.reverseOrder());
    counted
        .mapPartitionsToPair(piece -> histogram(LevelCounts.unpack(width, piece).atLeast(least)))
        .reduceByKey(Long::sum, 1)
        .collect()
        .forEach(bar -> histogram.put(bar._1(), bar._2()));
    long kept = 0;
    int rarest = 0;
    for (Map.Entry<Long, Long> bar : histogram.entrySet()) {
      kept += bar.getValue();
      if (kept > mostLevels) {
        rarest = (int) (bar.getKey() >> Integer.SIZE) + 1;
        break;
      }
    }
    histogram
        .tailMap((long) rarest << Integer.SIZE, false)
        .forEach((bar, count) -> pooled[bar.intValue()] += count);
    return rarest;
  }

  /** How many levels there are of each rarity and category, in a key's upper and lower half. */
  private static Iterator<Tuple2<Long, Long>> histogram(LevelCounts counts) {
    Map<Long, Long> bars = new HashMap<>();
    counts.forEach(
        (category, name, level) ->
            bars.merge(((long) rarity(level) << Integer.SIZE) | category, 1L, Long::sum));
    return Iterators.map(
        bars.entrySet().iterator(), bar -> new Tuple2<>(bar.getKey(), bar.getValue()));
  }

  /** Rises with a level's weight. */
  private static int rarity(LevelCounts.Level level) {
    return Float.floatToIntBits((float) level.weight) >> RARITY_BITS;
  }
}
