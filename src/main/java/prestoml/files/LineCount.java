package prestoml.files;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.spark.TaskContext;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.util.AccumulatorV2;

/** Counts some lines of a table. A partition counts once, however often it is read. */
final class LineCount extends AccumulatorV2<Long, Long> {
  private final Map<Integer, Long> byPartition = new ConcurrentHashMap<>();

  static LineCount of(SparkSession spark) {
    LineCount lines = new LineCount();
    spark.sparkContext().register(lines);
    return lines;
  }

  @Override
  public void add(Long lines) {
    byPartition.merge(TaskContext.getPartitionId(), lines, Long::sum);
  }

  @Override
  public void merge(AccumulatorV2<Long, Long> other) {
    ((LineCount) other)
        .byPartition.forEach((partition, lines) -> byPartition.merge(partition, lines, Math::max));
  }

  @Override
  public Long value() {
    return byPartition.values().stream().mapToLong(lines -> lines).sum();
  }

  @Override
  public boolean isZero() {
    return byPartition.isEmpty();
  }

  @Override
  public void reset() {
    byPartition.clear();
  }

  @Override
  public LineCount copy() {
    LineCount copy = new LineCount();
    copy.merge(this);
    return copy;
  }
}
