package prestoml.distributed;

import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.function.Supplier;
import org.apache.spark.HashPartitioner;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import prestoml.blocks.Observation;
import prestoml.scoring.Cells;
import prestoml.tuning.ClusterScores;
import prestoml.tuning.Learning;
import scala.Tuple2;

/** Brings each cluster's rows together on the executors, without holding any cluster in memory. */
public final class Clustered implements Learning.Clusters {
  /** Clusters are sampled, by their keys, down to about this many rows. */
  private static final double ENOUGH_ROWS = 500_000;

  private final JavaRDD<Keyed> rows;
  private final long count;

  /** A row's {@link #key}, and the means to make its observations if it is sampled. */
  public record Keyed(long key, Supplier<Iterator<Observation>> observations) {}

  /** There are about {@code count} rows. */
  public Clustered(JavaRDD<Keyed> rows, long count) {
    this.rows = rows;
    this.count = count;
  }

  /** A hash of the group's text. A row without a group is a cluster of its own. */
  public static Column key(Column group) {
    UDF1<String, Boolean> missing = Cells::isMissing;
    Column text = group.cast(DataTypes.StringType);
    return functions
        .when(
            functions.udf(missing, DataTypes.BooleanType).apply(text),
            functions.xxhash64(functions.monotonically_increasing_id()))
        .otherwise(functions.xxhash64(text));
  }

  /** The same for a cell that is at hand, in a row with this unique number. */
  public static long key(Object group, long row) {
    return Cells.isMissing(group)
        ? Observation.mix(row)
        : Cells.text(group)
            .chars()
            .asLongStream()
            .reduce(1, (hash, c) -> Observation.mix(hash + c));
  }

  @Override
  public double[] sum(ClusterScores scores) {
    double[] sums = sum(scores, ENOUGH_ROWS / (double) count);
    // A sample of a few huge clusters may hold none.
    return count > ENOUGH_ROWS && Arrays.stream(sums).allMatch(sum -> sum == 0)
        ? sum(scores, 1)
        : sums;
  }

  private double[] sum(ClusterScores scores, double share) {
    int partitions = Math.max(1, Math.min(rows.getNumPartitions(), 16));
    return rows.filter(row -> (double) (row.key >>> 11) < share * 0x1p53)
        .flatMapToPair(
            row -> Iterators.map(row.observations.get(), one -> new Tuple2<>(row.key, pack(one))))
        .repartitionAndSortWithinPartitions(new HashPartitioner(partitions))
        .mapPartitions(
            sorted -> List.of(scores.sum(Iterators.map(sorted, Clustered::unpack))).iterator())
        .reduce(
            (into, other) -> {
              Arrays.setAll(into, i -> into[i] + other[i]);
              return into;
            });
  }

  private static Object[] pack(Observation row) {
    return new Object[] {
      new double[] {row.stage(), row.weight(), row.size()}, row.indices(), row.values()
    };
  }

  private static ClusterScores.Member unpack(Tuple2<Long, Object[]> packed) {
    double[] head = (double[]) packed._2()[0];
    return new ClusterScores.Member(
        packed._1(),
        new Observation(
            (int) head[0],
            head[1],
            -1,
            (int) head[2],
            (int[]) packed._2()[1],
            (double[]) packed._2()[2]));
  }
}
