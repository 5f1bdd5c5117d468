package prestoml.spark.exec;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.apache.spark.Partition;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.rdd.PartitionCoalescer;
import org.apache.spark.rdd.PartitionGroup;
import org.apache.spark.rdd.RDD;
import scala.Option;
import scala.reflect.OptManifest;

/**
 * Partitions that one task reads together. Those of a bundle were cached by one executor, and
 * bundles are of about one size. Spark's own coalescing knows neither sizes nor executors.
 *
 * <p>Spark 3.5 demands Scala 2.12's own Serializable, which 2.13 lacks. The empty OptManifest
 * extends whichever there is.
 */
record Bundles(int[][] members) implements PartitionCoalescer, OptManifest<Object> {
  /** About so many bundles, or fewer where that makes the largest no larger. */
  static Bundles of(List<CheckedCache.Part> parts, int wanted) {
    double each = Math.ceil((double) parts.size() / wanted);
    List<int[]> members = new ArrayList<>();
    Map<String, List<Integer>> byExecutor = new TreeMap<>();
    for (int i = 0; i < parts.size(); i++) {
      byExecutor.computeIfAbsent(parts.get(i).executor(), name -> new ArrayList<>()).add(i);
    }
    for (List<Integer> own : byExecutor.values()) {
      members.addAll(even(parts, own, (int) Math.max(1, Math.round(own.size() / each))));
    }
    return new Bundles(members.toArray(int[][]::new));
  }

  /** From the largest down, each partition joins the lightest bundle. */
  private static List<int[]> even(List<CheckedCache.Part> parts, List<Integer> own, int count) {
    long[] bytes = new long[count];
    IntStream.Builder[] bundles = new IntStream.Builder[count];
    Arrays.setAll(bundles, i -> IntStream.builder());
    PriorityQueue<Integer> lightest = new PriorityQueue<>(Comparator.comparingLong(i -> bytes[i]));
    IntStream.range(0, count).forEach(lightest::add);
    own.sort(Comparator.comparingLong(i -> -parts.get(i).tally().bytes()));
    for (int partition : own) {
      int bundle = lightest.remove();
      bundles[bundle].add(partition);
      bytes[bundle] += 1 + parts.get(partition).tally().bytes();
      lightest.add(bundle);
    }
    return Arrays.stream(bundles).map(bundle -> bundle.build().toArray()).toList();
  }

  <T> JavaRDD<T> applied(JavaRDD<T> rdd) {
    return rdd.wrapRDD(rdd.rdd().coalesce(members.length, false, Option.apply(this), null));
  }

  /** A group that names no place runs where its first partition is cached. */
  @Override
  public PartitionGroup[] coalesce(int most, RDD<?> parent) {
    Partition[] partitions = parent.partitions();
    PartitionGroup[] groups = new PartitionGroup[members.length];
    for (int i = 0; i < groups.length; i++) {
      groups[i] = new PartitionGroup(Option.empty());
      for (int member : members[i]) {
        add(groups[i], partitions[member]);
      }
    }
    return groups;
  }

  /** The buffer's methods have other signatures in Scala 2.12 and 2.13. */
  private static void add(PartitionGroup group, Partition partition) {
    try {
      Object buffer = PartitionGroup.class.getMethod("partitions").invoke(group);
      buffer.getClass().getMethod("$plus$eq", Object.class).invoke(buffer, partition);
    } catch (ReflectiveOperationException e) {
      throw new LinkageError(e.getMessage(), e);
    }
  }
}
