package prestoml.data;

import java.util.Iterator;
import java.util.stream.Stream;
import prestoml.blocks.Room;

/** Packs a stream of rows into the arrays of {@link Sheet}s, each of bounded size. */
final class SheetBuilder implements Iterator<Object[]> {
  private static final int MOST_CELLS = 1 << 22;
  private static final int MOST_DISTINCT = 400_000;
  private static final int MOST_BYTES = 12 << 20;

  private final Iterator<SheetRow> input;
  private final int width;
  private final int mostRows;
  private final int mostDistinct;
  private final int mostBytes;

  SheetBuilder(Iterator<SheetRow> input, int width, Room room) {
    mostRows = Math.min(Character.MAX_VALUE, room.scaled(MOST_CELLS) / width);
    mostDistinct = room.scaled(MOST_DISTINCT);
    mostBytes = room.scaled(MOST_BYTES);
    this.input = input;
    this.width = width;
  }

  @Override
  public boolean hasNext() {
    return input.hasNext();
  }

  @Override
  public Object[] next() {
    Strip[] strips = Stream.generate(Strip::new).limit(width).toArray(Strip[]::new);
    int room = mostRows;
    do {
      input.next().addTo(strips);
    } while (--room > 0 && !isFull(strips) && input.hasNext());
    return Stream.of(strips)
        .flatMap(strip -> Stream.<Object>of(strip.packedCells(), strip.codes()))
        .toArray();
  }

  private boolean isFull(Strip[] strips) {
    int distinct = 0;
    long bytes = 0;
    for (Strip strip : strips) {
      distinct += strip.distinct();
      bytes += strip.bytes();
    }
    return distinct >= mostDistinct || bytes >= mostBytes;
  }
}
