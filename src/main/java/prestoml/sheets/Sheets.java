package prestoml.sheets;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.LongSummaryStatistics;
import org.apache.spark.HashPartitioner;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.storage.StorageLevel;
import prestoml.distributed.Bytes;
import prestoml.distributed.Iterators;
import scala.Tuple2;

/**
 * A table as {@link Sheet}s on the executors. Each use reads the table, until {@link #cache} has.
 * Closing releases the cache, and touches nothing of the caller's.
 */
public final class Sheets implements AutoCloseable {
  private final List<String> columns;
  private final JavaSparkContext spark;
  private final List<Broadcast<byte[]>> broadcasts = new ArrayList<>();
  private JavaRDD<Object[]> packed;

  /** There must be a column. */
  public Sheets(List<String> columns, JavaRDD<SheetRow> rows) {
    this.columns = columns;
    spark = JavaSparkContext.fromSparkContext(rows.context());
    int width = columns.size();
    packed = rows.mapPartitions(part -> new SheetBuilder(part, width));
  }

  public static Sheets of(Dataset<Row> frame) {
    return new Sheets(
        List.of(frame.columns()),
        frame.javaRDD().mapPartitions(rows -> Iterators.map(rows, Sheets::cellsOf)));
  }

  private static SheetRow cellsOf(Row row) {
    return strips -> {
      for (int column = 0; column < strips.length; column++) {
        strips[column].add(row.get(column));
      }
    };
  }

  /**
   * Reads the rows, and returns how many there are. If they come in too few pieces for the cores,
   * as those of a gzipped file do, they are spread out.
   */
  public long cache() {
    persist(packed);
    List<long[]> sizes = packed.mapPartitions(part -> List.of(size(part)).iterator()).collect();
    LongSummaryStatistics sheets = sizes.stream().mapToLong(size -> size[0]).summaryStatistics();
    int cores = spark.defaultParallelism();
    if (sheets.getMax() > 1 + 1.5 * (double) sheets.getSum() / cores) {
      spread((int) Math.min(sheets.getSum(), Math.max(cores, sheets.getSum() / 16)));
    }
    return sizes.stream().mapToLong(size -> size[1]).sum();
  }

  /** Sheets, then rows. */
  private static long[] size(Iterator<Object[]> part) {
    long[] size = new long[2];
    while (part.hasNext()) {
      size[0]++;
      size[1] += new Sheet(part.next()).rows();
    }
    return size;
  }

  /** Deals by position, not at random, so that a lost partition comes back with the same sheets. */
  private void spread(int partitions) {
    JavaRDD<Object[]> gathered = packed;
    packed =
        gathered
            .mapPartitionsWithIndex(
                (index, part) -> {
                  int[] turn = {index};
                  return Iterators.map(part, sheet -> new Tuple2<>(turn[0]++, sheet));
                },
                false)
            .mapToPair(dealt -> dealt)
            .partitionBy(new HashPartitioner(partitions))
            .values();
    try {
      persist(packed);
      packed.count();
    } finally {
      gathered.unpersist(false);
    }
  }

  private static void persist(JavaRDD<Object[]> sheets) {
    sheets.setName("prestoml sheets").persist(StorageLevel.MEMORY_AND_DISK());
  }

  public JavaRDD<Sheet> rdd() {
    return packed.map(Sheet::new);
  }

  public List<String> columns() {
    return columns;
  }

  /** Where each of these columns is in a sheet. */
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
    packed.unpersist(false);
    broadcasts.forEach(Broadcast::destroy);
  }
}
