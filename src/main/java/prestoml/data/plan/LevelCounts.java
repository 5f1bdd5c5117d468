package prestoml.data.plan;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;
import prestoml.blocks.Stops;
import prestoml.data.ColumnBatch;
import prestoml.parse.LevelSource;
import prestoml.util.Hashing;

/** The weight of each level of some categories, and the stages at which it occurs. */
final class LevelCounts {
  private final List<Map<String, Level>> categories;
  private int size;

  /** The events of one level. */
  static final class Level {
    double weight;

    /** The part of the weight whose windows have all closed. */
    double closedWeight;

    long rows;
    int firstStage = Integer.MAX_VALUE;
    int lastStage;

    void add(double moreWeight, double moreClosed, long moreRows, int first, int last) {
      weight += moreWeight;
      closedWeight += moreClosed;
      rows += moreRows;
      firstStage = Math.min(firstStage, first);
      lastStage = Math.max(lastStage, last);
    }
  }

  /** Hears of one level. */
  interface Visitor {
    void visit(int category, String name, Level level);
  }

  LevelCounts(int categories) {
    this.categories = Stream.<Map<String, Level>>generate(HashMap::new).limit(categories).toList();
  }

  int size() {
    return size;
  }

  Map<String, Level> of(int category) {
    return categories.get(category);
  }

  private Level level(int category, String name) {
    return of(category)
        .computeIfAbsent(
            name,
            unused -> {
              size++;
              return new Level();
            });
  }

  /** {@code columns} has each category's place in the batch. */
  void add(ColumnBatch batch, Stops stops, int[] columns, LevelSource[] sources) {
    for (int category = 0; category < columns.length; category++) {
      Object[] cells = batch.cells(columns[category]);
      char[] codes = batch.codes(columns[category]);
      Level[] byCode = new Level[cells.length];
      for (int stage = 0; stage < stops.stages(); stage++) {
        for (int stop = stops.from(stage); stop < stops.to(stage); stop++) {
          char code = codes[stops.rows()[stop]];
          if (byCode[code] == null) {
            byCode[code] = level(category, sources[category].value(cells[code]));
          }
          double weight = stops.weights()[stop];
          byCode[code].add(weight, stops.counted().isClosed() ? weight : 0, 1, stage, stage);
        }
      }
    }
  }

  void forEach(Visitor visitor) {
    for (int i = 0; i < categories.size(); i++) {
      int category = i;
      of(category).forEach((name, level) -> visitor.visit(category, name, level));
    }
  }

  /** The {@code wanted} levels as so many pieces, each level always in the same one. */
  List<byte[]> pack(int pieces, Predicate<Level> wanted) {
    List<ByteArrayOutputStream> packed =
        Stream.generate(ByteArrayOutputStream::new).limit(pieces).toList();
    forEach(
        (category, name, level) -> {
          if (wanted.test(level)) {
            byte[] text = name.getBytes(StandardCharsets.UTF_8);
            byte[] bytes =
                new byte[4 * Integer.BYTES + 2 * Double.BYTES + Long.BYTES + text.length];
            ByteBuffer.wrap(bytes)
                .putInt(category)
                .putInt(text.length)
                .put(text)
                .putDouble(level.weight)
                .putDouble(level.closedWeight)
                .putLong(level.rows)
                .putInt(level.firstStage)
                .putInt(level.lastStage);
            packed.get(Math.floorMod(Hashing.mix(name.hashCode()), pieces)).writeBytes(bytes);
          }
        });
    return packed.stream().map(ByteArrayOutputStream::toByteArray).toList();
  }

  /** The sum of some pieces. */
  static LevelCounts unpack(int categories, Iterator<byte[]> pieces) {
    LevelCounts counts = new LevelCounts(categories);
    while (pieces.hasNext()) {
      for (ByteBuffer in = ByteBuffer.wrap(pieces.next()); in.hasRemaining(); ) {
        int category = in.getInt();
        byte[] text = new byte[in.getInt()];
        in.get(text);
        counts
            .level(category, new String(text, StandardCharsets.UTF_8))
            .add(in.getDouble(), in.getDouble(), in.getLong(), in.getInt(), in.getInt());
      }
    }
    return counts;
  }
}
