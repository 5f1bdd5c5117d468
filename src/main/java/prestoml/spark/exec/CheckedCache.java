package prestoml.spark.exec;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.ToLongFunction;
import java.util.stream.LongStream;
import org.apache.spark.SparkEnv;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.api.java.function.Function;
import org.apache.spark.storage.StorageLevel;
import prestoml.blocks.TaskMemory;
import prestoml.util.BadInputException;
import prestoml.util.Iterators;
import scala.Tuple2;

/**
 * Blocks or batches, cached on the executors as nested arrays of primitives. A partition that Spark
 * computes again must hold the rows that it held at first, or the task that reads it fails with
 * {@link BadInputException#changed}. Closing releases the cache.
 */
public record CheckedCache(Kind kind, JavaRDD<?> stored, JavaRDD<Object[]> pieces, List<Part> parts)
    implements AutoCloseable {
  /** Spark's Java serializer holds on to so many of the records that a stream has passed. */
  private static final int RECORDS_HELD = 100;

  private static final long PARTITION_BYTES = 128 << 20;

  /**
   * What the pieces are.
   *
   * @param name for the Spark UI
   * @param tally must be quick, as every pass asks for it
   */
  public record Kind(String name, Counter tally) implements Serializable {}

  /** Counts one piece. */
  public interface Counter extends Serializable {
    Tally of(Object[] piece);
  }

  /** One partition, and the executor that cached it. */
  record Part(Tally tally, String executor) implements Serializable {}

  private record Report(Part part, byte[] summary) implements Serializable {}

  /**
   * Computes and caches the pieces, in one job.
   *
   * @param packed keeps them as bytes, which each use must copy; see {@link #mustPack}
   */
  public static CheckedCache fill(Kind kind, JavaRDD<Object[]> made, boolean packed) {
    return fill(kind, made, packed, part -> null, summary -> {});
  }

  /** The same, while the job also sums up each partition. {@code hear} gets the sums in order. */
  static CheckedCache fill(
      Kind kind,
      JavaRDD<Object[]> made,
      boolean packed,
      Function<Iterator<Object[]>, byte[]> summarise,
      Consumer<byte[]> hear) {
    JavaRDD<byte[]> bytes = packed ? ByteJobs.streamed(made.map(Packing::pack)) : null;
    JavaRDD<?> stored =
        (packed ? bytes : made).setName(kind.name).persist(StorageLevel.MEMORY_AND_DISK());
    JavaRDD<Object[]> pieces = packed ? bytes.map(Packing::unpack) : made;
    List<Part> parts = new ArrayList<>();
    try {
      for (byte[] sent :
          pieces
              .mapPartitions(part -> List.of(report(kind, part, summarise)).iterator())
              .collect()) {
        Report report = Bytes.read(sent, Report.class);
        parts.add(report.part);
        hear.accept(report.summary);
      }
    } catch (Exception e) { // Scala throws the checked SparkException without declaring it.
      stored.unpersist(false);
      throw e;
    }
    return new CheckedCache(kind, stored, pieces, parts);
  }

  private static byte[] report(
      Kind kind, Iterator<Object[]> part, Function<Iterator<Object[]>, byte[]> summarise)
      throws Exception {
    Counting counted = new Counting(kind, part, null);
    byte[] summary = summarise.call(counted);
    counted.forEachRemaining(piece -> {});
    return Bytes.of(new Report(new Part(counted.seen, SparkEnv.get().executorId()), summary));
  }

  /** Whether a partition's arrays would crowd the heap while they spill. Bytes never do. */
  public static boolean mustPack(long partitionBytes, long pieceBytes, TaskMemory memory) {
    return Math.min(partitionBytes, RECORDS_HELD * pieceBytes)
        > Math.max(memory.bytes() / 6, RECORDS_HELD * (512L << 10));
  }

  /** The same for pieces about the size of these. */
  boolean mustPack(TaskMemory memory) {
    return mustPack(most(Tally::bytes), total().largest(), memory);
  }

  public Tally total() {
    return parts.stream().map(Part::tally).reduce(Tally.NONE, Tally::plus);
  }

  /** The largest that a quantity is in any partition. */
  public long most(ToLongFunction<Tally> quantity) {
    return parts.stream().map(Part::tally).mapToLong(quantity).max().orElse(0);
  }

  public JavaRDD<Object[]> rdd() {
    Kind what = kind;
    // Every task receives these, and reads primitives far faster than objects.
    long[] expected =
        parts.stream()
            .map(Part::tally)
            .flatMapToLong(
                tally -> LongStream.of(tally.rows(), tally.numbers(), tally.fingerprint()))
            .toArray();
    return pieces.mapPartitionsWithIndex(
        (i, part) ->
            new Counting(
                what, part, Tally.of(expected[3 * i], expected[3 * i + 1], expected[3 * i + 2])),
        false);
  }

  /** The same in about so many tasks, of about equal size. */
  JavaRDD<Object[]> rdd(int tasks) {
    return tasks < parts.size() ? Bundles.of(parts, tasks).applied(rdd()) : rdd();
  }

  /**
   * These pieces, unless a partition has over {@code mostRows} or far more than a core's share, as
   * that of a gzipped file does. Then they are dealt out anew, and these are closed.
   */
  public CheckedCache balanced(long mostRows, TaskMemory memory) {
    Tally total = total();
    int cores = JavaSparkContext.fromSparkContext(pieces.context()).defaultParallelism();
    if (most(Tally::rows) <= mostRows
        && most(Tally::bytes) <= total.largest() + 3 * total.bytes() / (2L * cores)) {
      return this;
    }
    long wanted = Math.max(total.bytes() / PARTITION_BYTES, 2 * total.rows() / mostRows);
    int partitions = (int) Math.min(total.pieces(), (1 + wanted / cores) * cores);
    CheckedCache spread =
        CheckedCache.fill(
            kind,
            dealt(partitions),
            stored != pieces || mustPack(total.bytes() / partitions, total.largest(), memory));
    if (!spread.total().agrees(total)) {
      spread.close();
      throw BadInputException.changed();
    }
    close();
    return spread;
  }

  private JavaRDD<Object[]> dealt(int partitions) {
    long[] before = new long[parts.size()];
    for (int i = 1; i < before.length; i++) {
      before[i] = before[i - 1] + parts.get(i - 1).tally.pieces();
    }
    return ByteJobs.shuffled(
            rdd()
                .mapPartitionsWithIndex(
                    (index, part) -> {
                      long[] turn = {before[index]};
                      return Iterators.map(
                          part,
                          piece ->
                              new Tuple2<>((int) (turn[0]++ % partitions), Packing.pack(piece)));
                    },
                    false)
                .mapToPair(dealt -> dealt),
            partitions)
        .map(Packing::unpack);
  }

  @Override
  public void close() {
    stored.unpersist(false);
  }

  /**
   * Passes pieces through, and fails at their end unless they are the ones expected, if any are.
   */
  private static final class Counting implements Iterator<Object[]> {
    private final Kind kind;
    private final Iterator<Object[]> source;
    private final Tally expected;
    private Tally seen = Tally.NONE;

    Counting(Kind kind, Iterator<Object[]> source, Tally expected) {
      this.kind = kind;
      this.source = source;
      this.expected = expected;
    }

    @Override
    public boolean hasNext() {
      boolean more = source.hasNext();
      if (!more && expected != null && !expected.agrees(seen)) {
        throw BadInputException.changed();
      }
      return more;
    }

    @Override
    public Object[] next() {
      Object[] piece = source.next();
      Tally tally = kind.tally.of(piece);
      seen = seen.plus(expected == null ? tally.sized(Packing.size(piece)) : tally);
      return piece;
    }
  }
}
