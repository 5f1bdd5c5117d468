package prestoml.files;

import java.io.Serializable;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.spark.TaskContext;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.util.AccumulatorV2;

/**
 * Counts some lines of a table. A line counts once, however often it is read, and however many
 * partitions share a task.
 */
final class LineCount extends AccumulatorV2<Long, Long> {
  /** One of so many tasks that divide the table. */
  private record Part(int index, int of) implements Serializable {}

  private final Map<Part, Long> byPart = new ConcurrentHashMap<>();

  static LineCount of(SparkSession spark) {
    LineCount lines = new LineCount();
    spark.sparkContext().register(lines);
    return lines;
  }

  @Override
  public void add(Long lines) {
    TaskContext task = TaskContext.get();
    Part part = task == null ? new Part(0, 1) : new Part(task.partitionId(), task.numPartitions());
    byPart.merge(part, lines, Long::sum);
  }

  @Override
  public void merge(AccumulatorV2<Long, Long> other) {
    ((LineCount) other).byPart.forEach((part, lines) -> byPart.merge(part, lines, Math::max));
  }

  @Override
  public Long value() {
    Map<Integer, Long> byDivision = new HashMap<>();
    byPart.forEach((part, lines) -> byDivision.merge(part.of, lines, Long::sum));
    return byDivision.values().stream().max(Long::compare).orElse(0L);
  }

  @Override
  public boolean isZero() {
    return byPart.isEmpty();
  }

  @Override
  public void reset() {
    byPart.clear();
  }

  @Override
  public LineCount copy() {
    LineCount copy = new LineCount();
    copy.merge(this);
    return copy;
  }
}
