package prestoml.distributed;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.spark.HashPartitioner;
import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.storage.StorageLevel;
import prestoml.blocks.Block;
import prestoml.blocks.BlockBuilder;
import prestoml.blocks.BlockStore;
import prestoml.blocks.Census;
import prestoml.blocks.Columns;
import prestoml.blocks.Dealer;
import prestoml.blocks.LocalBlocks;
import prestoml.blocks.Observation;
import prestoml.blocks.Reduction;
import scala.Tuple2;

/** Blocks cached on the executors. Closing releases them, and touches nothing of the caller's. */
public final class CachedBlocks implements BlockStore, AutoCloseable {
  /**
   * The Spark setting for the size up to which blocks move to the driver; 0 keeps them distributed.
   */
  public static final String LOCAL_LIMIT = "spark.prestoml.localLimit";

  /** About the size at which a pass on one core costs as much as a job's latency. */
  private static final String DEFAULT_LOCAL_LIMIT = "8m";

  /** The depth of the aggregation tree, as in Spark. */
  public static final int DEFAULT_DEPTH = 2;

  private static final long ROWS_PER_DESK = 1 << 20;

  private final JavaSparkContext spark;
  private final Aggregation aggregation;
  private final List<Broadcast<byte[]>> broadcasts = new ArrayList<>();
  private final List<JavaRDD<Object[]>> cached = new ArrayList<>();
  private final Census census = Census.of(Collections.emptyIterator());
  private long[] fingerprints;
  private JavaRDD<Object[]> blocks;

  public CachedBlocks(JavaSparkContext spark, int aggregationDepth) {
    this.spark = spark;
    aggregation = new Aggregation(spark, aggregationDepth);
  }

  /**
   * Packs, caches and counts the rows. This is the only read of the input, unless blocks are lost.
   */
  public void load(JavaRDD<Observation> rows, long blockBytes, boolean keepKeys) {
    load(rows.mapPartitions(partition -> new BlockBuilder(partition, blockBytes, keepKeys)));
  }

  /** The same for rows that are packed already. */
  public void load(JavaRDD<Block> built) {
    JavaRDD<Object[]> packed = cache(built.map(Block::toArrays));
    List<byte[]> counts =
        packed
            .mapPartitions(
                partition ->
                    List.of(Bytes.of(Census.of(Iterators.map(partition, Block::fromArrays))))
                        .iterator())
            .collect();
    fingerprints = new long[counts.size()];
    for (int partition = 0; partition < fingerprints.length; partition++) {
      Census part = Bytes.read(counts.get(partition), Census.class);
      fingerprints[partition] = part.fingerprint();
      census.merge(part);
    }
    blocks = verified(packed, fingerprints);
  }

  /**
   * These blocks, or a copy on the driver if they are within the session's {@link #LOCAL_LIMIT}.
   */
  public BlockStore localIfSmall(SparkSession session) {
    long limit =
        new SparkConf(false)
            .getSizeAsBytes(LOCAL_LIMIT, session.conf().get(LOCAL_LIMIT, DEFAULT_LOCAL_LIMIT));
    if (census.bytes() > Math.min(limit, aggregation.resultLimit())) {
      return this;
    }
    List<Object[]> all =
        fingerprints.length > 16 ? blocks.coalesce(16).collect() : blocks.collect();
    return new LocalBlocks(all.stream().map(Block::fromArrays).toList());
  }

  @Override
  public Census census() {
    return census;
  }

  @Override
  public List<double[]> sum(List<? extends Reduction> reductions) {
    return aggregation.sum(blocks, census.bytes(), reductions);
  }

  @Override
  public void prepare(Columns columns, Optional<Dealer> dealer) {
    if (dealer.isEmpty() && columns.changesNothing()) {
      return;
    }
    // A lost executor's blocks are rebuilt from this broadcast, so it lives until the end.
    Broadcast<byte[]> packed = spark.broadcast(Bytes.of(columns));
    broadcasts.add(packed);
    JavaRDD<Object[]> prepared =
        cache(
            dealer.isEmpty()
                ? blocks.mapPartitions(partition -> recode(partition, packed, Block::folds))
                : deal(
                    blocks,
                    dealer.get(),
                    packed,
                    (int) Math.min(fingerprints.length, 2 + census.rows() / ROWS_PER_DESK)));
    blocks = verified(prepared, fingerprints);
    blocks.count();
    cached.remove(0).unpersist(false);
  }

  private static JavaRDD<Object[]> deal(
      JavaRDD<Object[]> blocks, Dealer dealer, Broadcast<byte[]> columns, int desks) {
    JavaRDD<long[]> replies =
        blocks
            .mapPartitionsWithIndex(
                (index, partition) -> {
                  List<long[]> messages =
                      dealer.ask(Iterators.map(partition, Block::fromArrays), index, desks);
                  return IntStream.range(0, desks)
                      .mapToObj(desk -> new Tuple2<>(desk, messages.get(desk)))
                      .iterator();
                },
                false)
            .mapToPair(message -> message)
            .partitionBy(new HashPartitioner(desks))
            .values()
            .mapPartitions(messages -> dealer.answer(toList(messages)).iterator())
            .keyBy(reply -> (int) reply[0])
            .partitionBy(new HashPartitioner(blocks.getNumPartitions()))
            .values();
    return blocks.zipPartitions(
        replies, (partition, own) -> recode(partition, columns, dealer.hand(toList(own))));
  }

  private static Iterator<Object[]> recode(
      Iterator<Object[]> partition, Broadcast<byte[]> packed, Function<Block, byte[]> folds) {
    Columns columns = Bytes.read(packed.value(), Columns.class);
    return Iterators.map(
        Iterators.map(partition, Block::fromArrays),
        block -> block.recode(columns, folds.apply(block)).toArrays());
  }

  private static List<long[]> toList(Iterator<long[]> messages) {
    List<long[]> list = new ArrayList<>();
    messages.forEachRemaining(list::add);
    return list;
  }

  private static JavaRDD<Object[]> verified(JavaRDD<Object[]> blocks, long[] fingerprints) {
    return blocks.mapPartitionsWithIndex(
        (index, partition) -> Iterators.verified(partition, fingerprints[index]), false);
  }

  private JavaRDD<Object[]> cache(JavaRDD<Object[]> rdd) {
    cached.add(rdd);
    return rdd.setName("prestoml blocks").persist(StorageLevel.MEMORY_AND_DISK());
  }

  @Override
  public void close() {
    cached.forEach(rdd -> rdd.unpersist(false));
    broadcasts.forEach(Broadcast::destroy);
  }
}
