package prestoml.data;

import java.util.ArrayList;
import java.util.List;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import prestoml.blocks.TaskMemory;
import prestoml.spark.exec.Bytes;
import prestoml.spark.exec.CheckedCache;
import prestoml.spark.exec.ExecutorMemory;
import prestoml.spark.exec.Tally;
import prestoml.util.Iterators;

/**
 * A table as {@link ColumnBatch}s on the executors. Each use reads the table, until {@link #cache}
 * has. Closing releases the cache, and touches nothing of the caller's.
 */
public final class ColumnBatches implements AutoCloseable {
  private static final CheckedCache.Kind KIND =
      new CheckedCache.Kind("prestoml batches", ColumnBatches::tally);

  private final List<String> columns;
  private final JavaSparkContext spark;
  private final List<Broadcast<byte[]>> broadcasts = new ArrayList<>();
  private final TaskMemory memory;
  private final JavaRDD<Object[]> unread;
  private CheckedCache cached;

  /** There must be a column. */
  public ColumnBatches(List<String> columns, JavaRDD<BatchRow> rows) {
    this.columns = columns;
    spark = JavaSparkContext.fromSparkContext(rows.context());
    int width = columns.size();
    TaskMemory own = ExecutorMemory.of(spark);
    memory = own;
    unread = rows.mapPartitions(part -> new BatchBuilder(part, width, own));
  }

  public static ColumnBatches of(Dataset<Row> frame) {
    return new ColumnBatches(
        List.of(frame.columns()),
        frame.javaRDD().mapPartitions(rows -> Iterators.map(rows, ColumnBatches::cellsOf)));
  }

  private static BatchRow cellsOf(Row row) {
    return builders -> {
      for (int column = 0; column < builders.length; column++) {
        builders[column].add(row.get(column));
      }
    };
  }

  /** Reads the rows. If they come in too few pieces for the cores, they are spread out. */
  public Tally cache() {
    cached =
        CheckedCache.fill(KIND, unread.map(arrays -> new Object[] {arrays, stamp(arrays)}), true);
    cached = cached.balanced(Long.MAX_VALUE, memory);
    return cached.total();
  }

  private static long[] stamp(Object[] arrays) {
    ColumnBatch batch = new ColumnBatch(arrays);
    long[] stamp = {batch.rows(), 0, 0};
    for (int column = 0; column < arrays.length / 2; column++) {
      // Not through the batch, which would hold every column's cells at once.
      Object[] cells = CellCodec.read((byte[]) arrays[2 * column]);
      int[] counts = batch.counts(column, cells.length);
      for (int code = 0; code < cells.length; code++) {
        stamp[1] += (long) counts[code] * CellPrints.numbers(cells[code]);
        stamp[2] += counts[code] * CellPrints.of(column, cells[code]);
      }
    }
    return stamp;
  }

  private static Tally tally(Object[] stamped) {
    long[] stamp = (long[]) stamped[1];
    return Tally.of(stamp[0], stamp[1], stamp[2]);
  }

  /** Whether pieces that are so many times the size of the cached ones must be packed. */
  public boolean mustPack(int growth) {
    return CheckedCache.mustPack(
        growth * cached.most(Tally::bytes), growth * cached.total().largest(), memory);
  }

  public TaskMemory memory() {
    return memory;
  }

  public JavaRDD<ColumnBatch> rdd() {
    return cached == null
        ? unread.map(ColumnBatch::new)
        : cached.rdd().map(stamped -> new ColumnBatch((Object[]) stamped[0]));
  }

  public List<String> columns() {
    return columns;
  }

  /** Where each of these columns is in a batch. */
  public int[] positions(List<String> names) {
    return names.stream().mapToInt(columns::indexOf).toArray();
  }

  /**
   * Sends a large value to the executors until closing. In a closure it would travel with each task
   * of every later job.
   */
  public Broadcast<byte[]> share(Object value) {
    Broadcast<byte[]> shared = spark.broadcast(Bytes.of(value));
    broadcasts.add(shared);
    return shared;
  }

  @Override
  public void close() {
    if (cached != null) {
      cached.close();
    }
    broadcasts.forEach(Broadcast::destroy);
  }
}
