package prestoml.spark.exec;

import java.io.Serializable;
import java.util.Iterator;
import java.util.List;
import org.apache.spark.HashPartitioner;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.function.Function;
import org.apache.spark.api.java.function.Function0;
import org.apache.spark.api.java.function.Function2;
import org.apache.spark.api.java.function.VoidFunction2;
import scala.Function1;
import scala.reflect.ClassTag;
import scala.reflect.ClassTag$;

/** Jobs whose records and sums travel as {@link Bytes}. */
public final class ByteJobs {
  /** About the most sums that meet in one place, the driver included. */
  private static final int FAN_IN = 8;

  private ByteJobs() {}

  /**
   * Tells Spark that the records are bytes. It then spills them with Kryo, whatever its settings,
   * and Kryo's streams hold on to no record.
   */
  static JavaRDD<byte[]> streamed(JavaRDD<byte[]> rdd) {
    return JavaRDD.fromRDD(rdd.rdd().map(new Same(), tag(byte[].class)), tag(byte[].class));
  }

  private static final class Same implements Function1<byte[], byte[]>, Serializable {

    @Override
    public byte[] apply(byte[] bytes) {
      return bytes;
    }
  }

  /** Sends each record to the partition that its key names, likewise with Kryo. */
  public static JavaRDD<byte[]> shuffled(JavaPairRDD<Integer, byte[]> records, int partitions) {
    return JavaPairRDD.fromRDD(records.rdd(), ByteJobs.<Integer>tag(int.class), tag(byte[].class))
        .partitionBy(new HashPartitioner(partitions))
        .values();
  }

  private static <T> ClassTag<T> tag(Class<T> type) {
    return ClassTag$.MODULE$.apply(type);
  }

  /** Sums up each partition, and merges the sums in a tree. There must be a partition. */
  public static <T, R> R reduce(
      JavaRDD<T> rdd, Class<R> type, Function<Iterator<T>, R> sum, Function2<R, R, R> merge) {
    int depth = (int) Math.ceil(Math.log(rdd.getNumPartitions()) / Math.log(FAN_IN));
    return Bytes.read(
        rdd.mapPartitions(part -> List.of(Bytes.of(sum.call(part))).iterator())
            .treeReduce(
                (one, other) ->
                    Bytes.of(merge.call(Bytes.read(one, type), Bytes.read(other, type))),
                Math.max(2, depth)),
        type);
  }

  /**
   * The same where a partition's sum starts at {@code zero}, and takes in one record after another.
   */
  public static <T, R> R aggregate(
      JavaRDD<T> rdd,
      Class<R> type,
      Function0<R> zero,
      VoidFunction2<R, T> add,
      Function2<R, R, R> merge) {
    return reduce(
        rdd,
        type,
        part -> {
          R sum = zero.call();
          while (part.hasNext()) {
            add.call(sum, part.next());
          }
          return sum;
        },
        merge);
  }
}
