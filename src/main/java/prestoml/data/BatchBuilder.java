package prestoml.data;

import java.util.Iterator;
import java.util.stream.Stream;
import prestoml.blocks.TaskMemory;

/** Packs a stream of rows into the arrays of {@link ColumnBatch}s, each of bounded size. */
final class BatchBuilder implements Iterator<Object[]> {
  private static final int MOST_CELLS = 1 << 22;
  private static final int MOST_DISTINCT = 400_000;
  private static final int MOST_BYTES = 12 << 20;

  private final Iterator<BatchRow> input;
  private final int width;
  private final int mostRows;
  private final int mostDistinct;
  private final int mostBytes;

  BatchBuilder(Iterator<BatchRow> input, int width, TaskMemory memory) {
    mostRows = Math.min(Character.MAX_VALUE, memory.scaled(MOST_CELLS) / width);
    mostDistinct = memory.scaled(MOST_DISTINCT);
    mostBytes = memory.scaled(MOST_BYTES);
    this.input = input;
    this.width = width;
  }

  @Override
  public boolean hasNext() {
    return input.hasNext();
  }

  @Override
  public Object[] next() {
    ColumnBuilder[] builders =
        Stream.generate(ColumnBuilder::new).limit(width).toArray(ColumnBuilder[]::new);
    int rowsLeft = mostRows;
    do {
      input.next().addTo(builders);
    } while (--rowsLeft > 0 && !isFull(builders) && input.hasNext());
    return Stream.of(builders)
        .flatMap(builder -> Stream.<Object>of(builder.packedCells(), builder.codes()))
        .toArray();
  }

  private boolean isFull(ColumnBuilder[] builders) {
    int distinct = 0;
    long bytes = 0;
    for (ColumnBuilder builder : builders) {
      distinct += builder.distinct();
      bytes += builder.bytes();
    }
    return distinct >= mostDistinct || bytes >= mostBytes;
  }
}
