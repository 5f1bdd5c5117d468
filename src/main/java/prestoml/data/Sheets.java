package prestoml.data;

import java.util.ArrayList;
import java.util.List;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import prestoml.blocks.Room;
import prestoml.spark.exec.Bytes;
import prestoml.spark.exec.Pieces;
import prestoml.spark.exec.Rooms;
import prestoml.spark.exec.Tally;
import prestoml.util.Iterators;

/**
 * A table as {@link Sheet}s on the executors. Each use reads the table, until {@link #cache} has.
 * Closing releases the cache, and touches nothing of the caller's.
 */
public final class Sheets implements AutoCloseable {
  private static final Pieces.Kind KIND = new Pieces.Kind("prestoml sheets", Sheets::tally);

  private final List<String> columns;
  private final JavaSparkContext spark;
  private final List<Broadcast<byte[]>> broadcasts = new ArrayList<>();
  private final Room room;
  private final JavaRDD<Object[]> unread;
  private Pieces cached;

  /** There must be a column. */
  public Sheets(List<String> columns, JavaRDD<SheetRow> rows) {
    this.columns = columns;
    spark = JavaSparkContext.fromSparkContext(rows.context());
    int width = columns.size();
    Room own = Rooms.of(spark);
    room = own;
    unread = rows.mapPartitions(part -> new SheetBuilder(part, width, own));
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

  /** Reads the rows. If they come in too few pieces for the cores, they are spread out. */
  public Tally cache() {
    cached = new Pieces(KIND, unread.map(arrays -> new Object[] {arrays, stamp(arrays)}), true);
    cached = cached.balanced(Long.MAX_VALUE, room);
    return cached.total();
  }

  private static long[] stamp(Object[] arrays) {
    Sheet sheet = new Sheet(arrays);
    long[] stamp = {sheet.rows(), 0, 0};
    for (int column = 0; column < arrays.length / 2; column++) {
      // Not through the sheet, which would hold every column's cells at once.
      Object[] cells = CellCodec.read((byte[]) arrays[2 * column]);
      int[] counts = sheet.counts(column, cells.length);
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
    return Pieces.mustPack(
        growth * cached.most(Tally::bytes), growth * cached.total().largest(), room);
  }

  public Room room() {
    return room;
  }

  public JavaRDD<Sheet> rdd() {
    return cached == null
        ? unread.map(Sheet::new)
        : cached.rdd().map(stamped -> new Sheet((Object[]) stamped[0]));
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
    if (cached != null) {
      cached.close();
    }
    broadcasts.forEach(Broadcast::destroy);
  }
}
