package prestoml.train;

import java.io.Serializable;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import prestoml.data.plan.FeatureStats;
import prestoml.feature.FeatureMap;
import prestoml.fit.bayes.HoldoutScores;
import prestoml.parse.Cells;
import prestoml.parse.LevelSource;
import prestoml.util.Hashing;

/** Which rows the held-out figures come from. */
sealed interface HeldOutRows extends Serializable {
  /** The latest days must hold at least the first share of the weight, and at most the second. */
  double LEAST_SHARE = 0.05;

  double MOST_SHARE = 0.5;

  /** The column that decides, if one does. */
  Optional<String> column();

  /** The fold of a row with this cell, of which 0 is held out; -1 if its events are to be drawn. */
  int fold(Object cell);

  /** The start of a sentence. */
  String describe();

  /** The latest days if there are enough of them, else whole groups, else events at random. */
  static HeldOutRows of(FeatureMap features, FeatureStats stats, Optional<String> group) {
    return features
        .time()
        .flatMap(time -> latest(time.source(), stats.closedWeights(time.source())))
        .orElseGet(() -> group.<HeldOutRows>map(Groups::new).orElse(new AtRandom()));
  }

  /**
   * The days whose share is nearest a fifth, of the rows whose windows have all closed. Open ones
   * come later still.
   */
  private static Optional<HeldOutRows> latest(LevelSource source, Map<String, Double> weights) {
    NavigableMap<String, Double> days = new TreeMap<>(weights);
    days.remove(Cells.MISSING);
    double total = weights.values().stream().mapToDouble(weight -> weight).sum();
    Optional<HeldOutRows> best = Optional.empty();
    double share = 0;
    double leastMiss = Double.POSITIVE_INFINITY;
    for (String day : days.descendingKeySet()) {
      share += days.get(day) / total;
      double miss = Math.abs(share - 1.0 / HoldoutScores.ONE_IN);
      if (share >= LEAST_SHARE && share <= MOST_SHARE && miss < leastMiss - 1e-9) {
        leastMiss = miss;
        best = Optional.of(new Latest(source, day));
      }
    }
    return best;
  }

  record Latest(LevelSource source, String from) implements HeldOutRows {
    @Override
    public Optional<String> column() {
      return Optional.of(source.column());
    }

    @Override
    public int fold(Object cell) {
      String date = source.value(cell);
      return !date.equals(Cells.MISSING) && date.compareTo(from) >= 0 ? 0 : 1;
    }

    @Override
    public String describe() {
      return "The latest rows, from " + from + " on";
    }
  }

  record Groups(String name) implements HeldOutRows {
    @Override
    public Optional<String> column() {
      return Optional.of(name);
    }

    @Override
    public int fold(Object cell) {
      return Cells.isMissing(cell)
          ? -1
          : Math.floorMod(Hashing.mix(Cells.text(cell)), HoldoutScores.ONE_IN);
    }

    @Override
    public String describe() {
      return "The rows of a random fifth of the values of " + Cells.quote(name);
    }
  }

  record AtRandom() implements HeldOutRows {
    @Override
    public Optional<String> column() {
      return Optional.empty();
    }

    @Override
    public int fold(Object cell) {
      return -1;
    }

    @Override
    public String describe() {
      return "A random fifth of the table";
    }
  }
}
