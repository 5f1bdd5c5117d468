package prestoml.spark.exec;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.OutputStream;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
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

/** Java serialization, whichever serializer Spark is set to use. */
public final class Bytes {
  private Bytes() {}

  public static byte[] of(Object value) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ObjectOutputStream out = new BulkOutput(bytes)) {
      out.writeObject(value);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteArray();
  }

  /** Reading here, not in a library, resolves classes with the loader that holds our jar. */
  public static <T> T read(byte[] bytes, Class<T> type) {
    try (ObjectInputStream in = new BulkInput(new ByteArrayInputStream(bytes))) {
      return type.cast(in.readObject());
    } catch (IOException | ClassNotFoundException e) {
      throw new IllegalStateException(e);
    }
  }

  /** A long array of numbers, as {@link Packing} has it. */
  private record Packed(byte[] bytes) implements Serializable {}

  private static final class BulkOutput extends ObjectOutputStream {
    private static final int LONG_ARRAY = 1024;

    BulkOutput(OutputStream out) throws IOException {
      super(out);
      enableReplaceObject(true);
    }

    @Override
    protected Object replaceObject(Object value) {
      int length =
          value instanceof double[] own ? own.length : value instanceof int[] own ? own.length : 0;
      return length < LONG_ARRAY ? value : new Packed(Packing.pack(new Object[] {value}));
    }
  }

  private static final class BulkInput extends ObjectInputStream {
    BulkInput(InputStream in) throws IOException {
      super(in);
      enableResolveObject(true);
    }

    @Override
    protected Object resolveObject(Object value) {
      return value instanceof Packed packed ? Packing.unpack(packed.bytes)[0] : value;
    }
  }

  /** Serializers copy bytes in bulk, and doubles one by one. */
  static byte[] ofDoubles(double[] values) {
    ByteBuffer bytes =
        ByteBuffer.allocate(Double.BYTES * values.length).order(ByteOrder.LITTLE_ENDIAN);
    bytes.asDoubleBuffer().put(values);
    return bytes.array();
  }

  static double[] doubles(byte[] bytes) {
    double[] values = new double[bytes.length / Double.BYTES];
    ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).asDoubleBuffer().get(values);
    return values;
  }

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
    return JavaPairRDD.fromRDD(records.rdd(), Bytes.<Integer>tag(int.class), tag(byte[].class))
        .partitionBy(new HashPartitioner(partitions))
        .values();
  }

  private static <T> ClassTag<T> tag(Class<T> type) {
    return ClassTag$.MODULE$.apply(type);
  }

  /** Sums up each partition, and merges the sums in a tree. There must be a partition. */
  public static <T, R> R reduce(
      JavaRDD<T> rdd, Class<R> type, Function<Iterator<T>, R> sum, Function2<R, R, R> merge) {
    return read(
        rdd.mapPartitions(part -> List.of(of(sum.call(part))).iterator())
            .treeReduce((one, other) -> of(merge.call(read(one, type), read(other, type)))),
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
