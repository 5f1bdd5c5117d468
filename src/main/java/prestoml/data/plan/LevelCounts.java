package prestoml.data.plan;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;
import prestoml.blocks.Stops;
import prestoml.data.BatchValues;
import prestoml.data.ColumnBatch;
import prestoml.parse.Variable;
import prestoml.util.Hashing;

/** The weight of each level of some categories, and the stages at which it occurs. */
final class LevelCounts {
  private static final double[] NO_ROWS = {};

  private final List<Map<String, Level>> categories;
  private int size;

  /** The events of one level. */
  static final class Level {
    double weight;

    /** The part of the weight whose windows have all closed. */
    double closedWeight;

    /** How many stopped at each stage, up to the last that has any. */
    double[] rows = NO_ROWS;

    void add(double moreWeight, double moreClosed) {
      weight += moreWeight;
      closedWeight += moreClosed;
    }

    /** Those of one code, from a table by [stage][code]. */
    void addRows(int[][] table, int code) {
      for (int stage = table.length - 1; stage >= 0; stage--) {
        if (table[stage][code] > 0) {
          addRows(stage, table[stage][code]);
        }
      }
    }

    void addRows(int stage, double more) {
      rows = stage < rows.length ? rows : Arrays.copyOf(rows, stage + 1);
      rows[stage] += more;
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

  /** Adds some stops of a batch's rows to one category. */
  void add(
      int category, Variable.Nominal variable, BatchValues values, ColumnBatch batch, Stops stops) {
    char[] codes = values.codes(batch);
    int[] firstRows = BatchValues.firstRows(codes);
    double[] weights = new double[firstRows.length];
    int[][] rows = new int[stops.stages()][firstRows.length];
    for (int stage = 0; stage < stops.stages(); stage++) {
      tally(codes, stops, stage, weights, rows[stage]);
    }
    for (int code = 0; code < weights.length; code++) {
      if (weights[code] > 0) {
        for (String name : variable.levels(values.at(batch, firstRows[code]))) {
          Level level = level(category, name);
          level.add(weights[code], stops.counted().isClosed() ? weights[code] : 0);
          level.addRows(rows, code);
        }
      }
    }
  }

  private static void tally(char[] codes, Stops stops, int stage, double[] weights, int[] rows) {
    for (int stop = stops.from(stage); stop < stops.to(stage); stop++) {
      char code = codes[stops.rows()[stop]];
      weights[code] += stops.weights()[stop];
      rows[code]++;
    }
  }

  /** Forgets the levels of each category that have fewer rows. */
  LevelCounts atLeast(int[] rows) {
    for (int i = 0; i < rows.length; i++) {
      int least = rows[i];
      if (least > 1) {
        of(i).values().removeIf(level -> Arrays.stream(level.rows).sum() < least);
      }
    }
    size = categories.stream().mapToInt(Map::size).sum();
    return this;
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
            ByteBuffer bytes =
                ByteBuffer.allocate(
                        3 * Integer.BYTES + (2 + level.rows.length) * Double.BYTES + text.length)
                    .putInt(category)
                    .putInt(text.length)
                    .put(text)
                    .putDouble(level.weight)
                    .putDouble(level.closedWeight)
                    .putInt(level.rows.length);
            for (double own : level.rows) {
              bytes.putDouble(own);
            }
            packed
                .get(Math.floorMod(Hashing.mix(name.hashCode()), pieces))
                .writeBytes(bytes.array());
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
        Level level = counts.level(category, new String(text, StandardCharsets.UTF_8));
        level.add(in.getDouble(), in.getDouble());
        for (int stage = 0, stages = in.getInt(); stage < stages; stage++) {
          level.addRows(stage, in.getDouble());
        }
      }
    }
    return counts;
  }
}
