package prestoml.columns;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.spark.sql.Row;
import prestoml.distributed.Bytes;
import prestoml.distributed.Iterators;
import prestoml.distributed.RawRows;
import prestoml.scoring.Cells;
import scala.Tuple2;

/**
 * What a {@link Survey} counts on the executors. Each count travels under a key of its own: the
 * stages and each amount as serialized bytes, and each level as doubles, so that Kryo needs nothing
 * registered.
 */
record Tallies(Outcomes outcomes, List<ColumnPlan.Numbers> numbers, int categories)
    implements Serializable {
  /** A key is its kind, then its column's position as one character, then any level. */
  static final char STAGES = 's';

  static final char AMOUNT = 'a';
  static final char LEVEL = 'l';

  // A level's doubles.
  static final int WEIGHT = 0;
  static final int ROWS = 1;
  static final int FIRST_STAGE = 2;
  static final int LAST_STAGE = 3;

  /** A task hands its counts on, and starts again, when it holds this many levels. */
  private static final int LEVELS_HELD = 1 << 18;

  /** The sketches of all amounts together hold about this many values. */
  private static final int VALUES_HELD = 1 << 20;

  /** Sums for each stage over the events that stopped there. */
  static final class Stages implements Serializable {
    private static final long serialVersionUID = 1L;
    final double[] weights;
    final double[] squares;
    final double[] rows;
    long unnested;

    Stages(int stages) {
      weights = new double[stages];
      squares = new double[stages];
      rows = new double[stages];
    }

    void merge(Stages other) {
      Arrays.setAll(weights, k -> weights[k] + other.weights[k]);
      Arrays.setAll(squares, k -> squares[k] + other.squares[k]);
      Arrays.setAll(rows, k -> rows[k] + other.rows[k]);
      unnested += other.unnested;
    }
  }

  /** One amount's values, and at each stage its range and how often it is missing. */
  static final class Amount implements Serializable {
    private static final long serialVersionUID = 1L;
    final ValueSketch values;
    final Leaks.Side[] known;
    final double[] missing;

    Amount(int stages, int capacity) {
      values = new ValueSketch(capacity);
      known = new Leaks.Side[stages];
      Arrays.fill(known, Leaks.Side.EMPTY);
      missing = new double[stages];
    }

    void add(double value, int stage, double weight) {
      if (Double.isNaN(value)) {
        missing[stage]++;
      } else {
        values.add(value, weight);
        known[stage] = known[stage].plus(Leaks.Side.constant(1, value));
      }
    }

    void merge(Amount other) {
      values.merge(other.values);
      Arrays.setAll(known, k -> known[k].plus(other.known[k]));
      Arrays.setAll(missing, k -> missing[k] + other.missing[k]);
    }
  }

  /** The counts of a partition, some of them under one key several times. */
  Iterator<Tuple2<String, Object>> count(Iterator<Row> rows) {
    return Iterators.flatMap(
        new Iterator<List<Tuple2<String, Object>>>() {
          @Override
          public boolean hasNext() {
            return rows.hasNext();
          }

          @Override
          public List<Tuple2<String, Object>> next() {
            return countSome(rows);
          }
        },
        List::iterator);
  }

  private List<Tuple2<String, Object>> countSome(Iterator<Row> rows) {
    int stageCount = outcomes.cells().stages().size();
    int capacity = Math.max(512, Math.min(1 << 15, VALUES_HELD / Math.max(1, numbers.size())));
    Stages stages = new Stages(stageCount);
    List<Amount> amounts =
        Stream.generate(() -> new Amount(stageCount, capacity)).limit(numbers.size()).toList();
    List<Map<String, double[]>> levels =
        Stream.<Map<String, double[]>>generate(HashMap::new).limit(categories).toList();
    for (int held = 0; held < LEVELS_HELD && rows.hasNext(); ) {
      Row row = rows.next();
      double[] events = outcomes.events(row);
      stages.unnested += outcomes.isUnnested(row) ? 1 : 0;
      for (int stage = 0; stage < stageCount; stage++) {
        double weight = events[stage] * outcomes.weight(row);
        if (weight > 0) {
          stages.weights[stage] += weight;
          stages.squares[stage] += weight * outcomes.weight(row);
          stages.rows[stage]++;
          for (int i = 0; i < numbers.size(); i++) {
            amounts.get(i).add(numbers.get(i).read(row.get(Outcomes.CELLS + i)), stage, weight);
          }
          held += addLevels(row, stage, weight, levels);
        }
      }
    }
    List<Tuple2<String, Object>> counts = new ArrayList<>();
    counts.add(new Tuple2<>(key(STAGES, 0), Bytes.of(stages)));
    for (int i = 0; i < amounts.size(); i++) {
      counts.add(new Tuple2<>(key(AMOUNT, i), Bytes.of(amounts.get(i))));
    }
    for (int i = 0; i < categories; i++) {
      String prefix = key(LEVEL, i);
      levels.get(i).forEach((level, sums) -> counts.add(new Tuple2<>(prefix + level, sums)));
    }
    return counts;
  }

  /** Returns how many of the row's levels are new. */
  private int addLevels(Row row, int stage, double weight, List<Map<String, double[]>> levels) {
    int added = 0;
    for (int i = 0; i < categories; i++) {
      double[] one = {weight, 1, stage, stage};
      String level = Cells.level(RawRows.plain(row.get(Outcomes.CELLS + numbers.size() + i)));
      added += levels.get(i).merge(level, one, Tallies::mergeLevels) == one ? 1 : 0;
    }
    return added;
  }

  static String key(char kind, int position) {
    return String.valueOf(new char[] {kind, (char) position});
  }

  /** Merges two counts of one key. */
  static Object merge(Object first, Object second) {
    if (first instanceof double[] level) {
      return mergeLevels(level, (double[]) second);
    }
    Object one = Bytes.read((byte[]) first, Object.class);
    if (one instanceof Stages stages) {
      stages.merge(Bytes.read((byte[]) second, Stages.class));
    } else {
      ((Amount) one).merge(Bytes.read((byte[]) second, Amount.class));
    }
    return Bytes.of(one);
  }

  private static double[] mergeLevels(double[] into, double[] other) {
    into[WEIGHT] += other[WEIGHT];
    into[ROWS] += other[ROWS];
    into[FIRST_STAGE] = Math.min(into[FIRST_STAGE], other[FIRST_STAGE]);
    into[LAST_STAGE] = Math.max(into[LAST_STAGE], other[LAST_STAGE]);
    return into;
  }
}
