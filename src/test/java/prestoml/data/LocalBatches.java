package prestoml.data;

import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import prestoml.blocks.TaskMemory;

/** Batches without Spark. */
public final class LocalBatches {
  private LocalBatches() {}

  public static ColumnBatch of(List<Object[]> rows) {
    Iterator<BatchRow> input =
        rows.stream()
            .<BatchRow>map(
                cells ->
                    builders ->
                        IntStream.range(0, cells.length).forEach(i -> builders[i].add(cells[i])))
            .iterator();
    return new ColumnBatch(new BatchBuilder(input, rows.get(0).length, TaskMemory.AMPLE).next());
  }
}
