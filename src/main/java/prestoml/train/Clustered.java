package prestoml.train;

import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import org.apache.spark.HashPartitioner;
import org.apache.spark.api.java.JavaRDD;
import prestoml.blocks.BoundaryRange;
import prestoml.blocks.Fingerprint;
import prestoml.blocks.Observation;
import prestoml.fit.bayes.DesignEffects;
import prestoml.fit.bayes.EmpiricalBayesSettings;
import prestoml.parse.Cells;
import prestoml.util.Hashing;
import prestoml.util.Iterators;
import prestoml.util.Matrices;
import scala.Tuple2;

/** Brings each cluster's rows together on the executors, without holding any cluster in memory. */
public final class Clustered implements EmpiricalBayesSettings.Clusters {
  /** Clusters are sampled, by their keys, down to about this many rows. */
  private static final double ENOUGH_ROWS = 500_000;

  private final JavaRDD<Keyed> rows;
  private final long count;

  /**
   * A cluster's key starts with so many bits that decide whether it is sampled, and where it goes.
   */
  private static final int PLACE_BITS = 24;

  /**
   * One stop of a row, and the means to make its observation.
   *
   * @param group the row's cell; a row without one is a cluster of its own
   * @param row a number that no other row has
   */
  public record Keyed(
      Object group, long row, BoundaryRange counted, Supplier<Observation> observation) {
    /** A lone row's place follows from its features, since its number depends on the partitions. */
    long key() {
      if (!Cells.isMissing(group)) {
        return Hashing.mix(Cells.text(group));
      }
      Observation own = observation.get();
      long place = Hashing.mix(1 + Fingerprint.of(own.indices(), own.values()));
      return (place << (Long.SIZE - PLACE_BITS)) | (Hashing.mix(row) >>> PLACE_BITS);
    }
  }

  private static int place(long key) {
    return (int) (key >>> (Long.SIZE - PLACE_BITS));
  }

  private static final class ByPlace extends HashPartitioner {

    ByPlace(int partitions) {
      super(partitions);
    }

    @Override
    public int getPartition(Object key) {
      return super.getPartition(place((Long) key));
    }
  }

  /** There are about {@code count} rows. */
  public Clustered(JavaRDD<Keyed> rows, long count) {
    this.rows = rows;
    this.count = count;
  }

  @Override
  public double[] sum(DesignEffects scores) {
    double[] sums = sum(scores, ENOUGH_ROWS / (double) count);
    // A sample of a few huge clusters may hold none.
    return count > ENOUGH_ROWS && Arrays.stream(sums).allMatch(sum -> sum == 0)
        ? sum(scores, 1)
        : sums;
  }

  private double[] sum(DesignEffects scores, double share) {
    int partitions = Math.max(1, Math.min(rows.getNumPartitions(), 16));
    return rows.mapToPair(row -> new Tuple2<>(row.key(), row))
        .filter(keyed -> place(keyed._1()) < share * (1 << PLACE_BITS))
        .mapValues(row -> pack(row.observation.get(), row.counted))
        .repartitionAndSortWithinPartitions(new ByPlace(partitions))
        .mapPartitions(
            sorted -> List.of(scores.sum(Iterators.map(sorted, Clustered::unpack))).iterator())
        .reduce(Matrices::addTo);
  }

  private static Object[] pack(Observation row, BoundaryRange counted) {
    return new Object[] {
      new double[] {
        row.stage(), row.weight(), row.size(), row.offset(), counted.from(), counted.to()
      },
      row.indices(),
      row.values()
    };
  }

  private static DesignEffects.Member unpack(Tuple2<Long, Object[]> packed) {
    double[] head = (double[]) packed._2()[0];
    int[] indices = (int[]) packed._2()[1];
    double[] values = (double[]) packed._2()[2];
    return new DesignEffects.Member(
        packed._1(),
        new Observation((int) head[0], head[1], -1, (int) head[2], indices, values, head[3]),
        new BoundaryRange((int) head[4], (int) head[5]));
  }
}
