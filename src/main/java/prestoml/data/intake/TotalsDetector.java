package prestoml.data.intake;

import java.io.Serializable;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import prestoml.data.profile.RowMarks;
import prestoml.parse.Cells;

/**
 * Tells a report's totals from its data, by their marks and their sums.
 * docs/how-to/ad-platform-files.md has the rules.
 */
record TotalsDetector(RowMarks marks, MeasureSums groups, boolean counts, MeasureSums.Sums all) {
  /** One shape may hold several levels of totals, each of which adds up to the whole. */
  private static final int MOST_LAYERS = 3;

  /** Smaller sums are equal by chance too often. */
  private static final double TELLING_SUM = 30;

  private static final String BY_SUMS = "by adding up to the same as the other rows";

  /** A test of a row's cells, which executors can make. */
  interface RowTest extends Predicate<IntFunction<Object>>, Serializable {}

  enum Certainty {
    SURE,
    LIKELY,
    POSSIBLE,
    /** The row is a total, and shows that others are subtotals, but not which. */
    TANGLED
  }

  /**
   * Some rows that look like totals.
   *
   * @param reason why they do
   */
  record Verdict(Certainty certainty, long rows, double[] example, String reason, RowTest test) {}

  /** {@code counts} says that the measures are counts, and not labels or flags. */
  TotalsDetector(RowMarks marks, MeasureSums groups, boolean counts) {
    this(marks, groups, counts, groups.where(shape -> true));
  }

  /** The surest finding. Once its rows are gone there may be another. */
  Optional<Verdict> verdict() {
    return byWords()
        .or(this::byShapes)
        .or(this::byLargest)
        .or(this::byLevel)
        .or(this::tangle)
        .or(this::bySize);
  }

  private Optional<Verdict> ofShapes(Certainty certainty, Predicate<String> chosen, String reason) {
    Set<String> shapes =
        groups.byShape.keySet().stream()
            .filter(chosen)
            .collect(Collectors.toCollection(HashSet::new));
    MeasureSums.Sums group = groups.where(shapes::contains);
    RowMarks reader = marks;
    RowTest test = row -> shapes.contains(reader.shape(row));
    return shapes.isEmpty() || group.rows == all.rows
        ? Optional.empty()
        : Optional.of(new Verdict(certainty, group.rows, group.largest, reason, test));
  }

  private Optional<Verdict> byWords() {
    MeasureSums.Sums data = groups.where(shape -> !RowMarks.hasWord(shape));
    return ofShapes(
        Certainty.SURE,
        shape -> RowMarks.hasWord(shape) && data.rows >= 2 && isNamedTotal(shape, data),
        "by name");
  }

  private boolean isNamedTotal(String shape, MeasureSums.Sums data) {
    MeasureSums.Sums group = groups.byShape.get(shape);
    boolean blank =
        IntStream.range(0, shape.length())
            .anyMatch(i -> shape.charAt(i) == RowMarks.BLANK && !groups.isOftenBlank(i));
    boolean amongNumbers =
        IntStream.range(0, shape.length())
            .anyMatch(i -> shape.charAt(i) == RowMarks.SURE_WORD && marks.numeric()[i]);
    boolean inOutcome =
        IntStream.range(0, shape.length())
            .anyMatch(i -> shape.charAt(i) != RowMarks.PLAIN && marks.usual().get(i) != null);
    boolean sure = RowMarks.has(shape, RowMarks.SURE_WORD);
    if (!counts) {
      return inOutcome
          && (blank || sure || amongNumbers || marks.measures().length == 0)
          && 10 * group.rows < all.rows + 10;
    }
    return amongNumbers
        || (sure
            ? blank || group.least >= data.sums[0]
            : blank && group.largest[0] >= data.largest[0]);
  }

  /** Shapes that each add up to a whole multiple of what all other rows do. */
  private Optional<Verdict> byShapes() {
    for (Map.Entry<String, MeasureSums.Sums> marked : groups.byShape.entrySet()) {
      for (int layers = 1; layers <= MOST_LAYERS && isMarked(marked.getKey()); layers++) {
        for (int j = 0; j < all.sums.length; j++) {
          int measure = j;
          double whole = marked.getValue().sums[j] / layers;
          Predicate<String> totals =
              shape ->
                  isMarked(shape) && layersOf(groups.byShape.get(shape).sums[measure], whole) > 0;
          if (whole > 0
              && layersOf(all.sums[j] - whole, whole, 4 * MOST_LAYERS) > 0
              && adds(marked.getValue(), layers, j, groups.where(totals.negate()))) {
            return mayBeArms(marked.getValue(), layers, groups.where(totals.negate()))
                ? ofShapes(Certainty.LIKELY, totals, BY_SUMS + " in one count")
                : ofShapes(Certainty.SURE, totals, BY_SUMS);
          }
        }
      }
    }
    return Optional.empty();
  }

  private boolean isMarked(String shape) {
    return counts
        ? !RowMarks.isPlain(shape)
        : RowMarks.has(shape, RowMarks.ODD)
            && !RowMarks.isPlain(shape.replace(RowMarks.ODD, RowMarks.PLAIN));
  }

  private boolean adds(MeasureSums.Sums marked, int layers, int measure, MeasureSums.Sums rest) {
    double whole = rest.sums[measure];
    if (rest.rows < 2
        || marked.rows >= layers * rest.rows
        || marked.rows < layers
        || layersOf(marked.sums[measure], whole) != layers) {
      return false;
    }
    boolean every =
        IntStream.range(0, all.sums.length)
            .allMatch(j -> same(marked.sums[j], layers * rest.sums[j]));
    // Some counts, such as people, do not add up. One that does is proof if it is no round number.
    return RowMarks.hasWord(marked.shape)
        ? every || (whole >= TELLING_SUM && whole % 100 != 0)
        : every
            ? whole >= TELLING_SUM || marked.rows == layers
            : whole >= 10 * TELLING_SUM && whole % 100 != 0;
  }

  /** The arms of an experiment are of one size too, and one of them may have no name. */
  private boolean mayBeArms(MeasureSums.Sums marked, int layers, MeasureSums.Sums rest) {
    return counts
        && !RowMarks.hasWord(marked.shape)
        && marked.rows > layers
        && IntStream.range(0, all.sums.length)
                .filter(j -> same(marked.sums[j], layers * rest.sums[j]))
                .count()
            == 1;
  }

  private int layersOf(double sum, double whole) {
    return layersOf(sum, whole, MOST_LAYERS);
  }

  private int layersOf(double sum, double whole, int most) {
    long layers = Math.round(sum / whole);
    return layers <= most && same(sum, (double) layers * whole) ? (int) layers : 0;
  }

  /** Fractional counts were rounded one by one. */
  private boolean same(double one, double other) {
    boolean whole = one == Math.rint(one) && other == Math.rint(other);
    return Math.abs(one - other)
        <= (whole ? 0 : Math.min(0.001 * Math.abs(one), 0.02 * Math.sqrt((double) all.rows)));
  }

  private double[] besideLargest() {
    return IntStream.range(0, all.sums.length)
        .mapToDouble(j -> all.sums[j] - (double) all.ties * all.largest[j])
        .toArray();
  }

  private Optional<Verdict> ofLargest(Certainty certainty, String reason) {
    double[] largest = all.largest;
    RowMarks reader = marks;
    RowTest test = row -> Arrays.equals(reader.measures(row), largest);
    return Optional.of(new Verdict(certainty, all.ties, largest, reason, test));
  }

  /** A grand total under any name, or none. */
  private Optional<Verdict> byLargest() {
    double[] rest = besideLargest();
    long others = all.rows - all.ties;
    boolean every =
        rest.length > 0
            && IntStream.range(0, rest.length).allMatch(j -> same(all.largest[j], rest[j]));
    boolean enough =
        (!RowMarks.isPlain(all.shape) && counts)
            ? others >= 2
            : (rest.length > 1 && counts)
                ? others >= 5 || (others >= 3 && Arrays.stream(rest).anyMatch(sum -> sum % 5 != 0))
                : others >= 20;
    return every && enough && all.ties <= 2 && rest[0] >= (counts ? TELLING_SUM : 10)
        ? ofLargest(Certainty.SURE, BY_SUMS)
        : Optional.empty();
  }

  /** Subtotals under a word that is not known here. */
  private Optional<Verdict> byLevel() {
    for (int i = 0; i < groups.byLevel.size(); i++) {
      for (Map.Entry<String, MeasureSums.Sums> level :
          Objects.requireNonNullElse(groups.byLevel.get(i), Map.<String, MeasureSums.Sums>of())
              .entrySet()) {
        MeasureSums.Sums group = level.getValue();
        for (int layers = 1; layers < MOST_LAYERS; layers++) {
          int times = layers;
          long others = all.rows - group.rows;
          if (others >= 6
              && 2 * group.rows <= layers * others
              && group.sums[0] >= 10 * TELLING_SUM
              && Arrays.stream(group.sums).anyMatch(sum -> sum % 5 != 0)
              && IntStream.range(0, all.sums.length)
                  .allMatch(j -> same(group.sums[j], times * (all.sums[j] - group.sums[j])))) {
            int column = marks.labels()[i];
            String name = level.getKey();
            RowTest test = row -> Cells.level(row.apply(column)).equals(name);
            return Optional.of(
                new Verdict(Certainty.SURE, group.rows, group.largest, BY_SUMS, test));
          }
        }
      }
    }
    return Optional.empty();
  }

  /** A pivot table in compact form has its groups and their rows in one column. */
  private Optional<Verdict> tangle() {
    double[] rest = besideLargest();
    boolean telling =
        counts
            && rest.length > 1
            && all.ties == 1
            && all.rows > 6
            && all.largest[0] >= TELLING_SUM
            && (RowMarks.hasWord(all.shape)
                || Arrays.stream(all.largest).filter(sum -> sum % 5 != 0).count() > 1);
    for (int layers = 2; telling && layers <= MOST_LAYERS + 1; layers++) {
      int times = layers;
      if (IntStream.range(0, rest.length).allMatch(j -> same(rest[j], times * all.largest[j]))) {
        return ofLargest(
            Certainty.TANGLED, "and the other rows add up to " + layers + " times as much");
      }
    }
    return Optional.empty();
  }

  private Optional<Verdict> bySize() {
    if (!counts) {
      return Optional.empty();
    }
    double[] rest = besideLargest();
    long texts = IntStream.range(0, marks.labels().length).filter(i -> !marks.numeric()[i]).count();
    boolean unnamed =
        IntStream.range(0, marks.labels().length)
            .allMatch(i -> marks.numeric()[i] || all.shape.charAt(i) != RowMarks.PLAIN);
    boolean worded = RowMarks.hasWord(all.shape);
    boolean towers =
        all.ties == 1
            && all.rows > 3
            && IntStream.range(0, rest.length).allMatch(j -> all.largest[j] >= 0.9 * rest[j]);
    if (towers && (worded || (unnamed && texts > 0))) {
      // A lone label, blank or Total, may be that of a large row of data.
      boolean clear = unnamed && (worded || texts > 1);
      return ofLargest(
          !clear ? Certainty.POSSIBLE : worded && texts > 1 ? Certainty.SURE : Certainty.LIKELY,
          "by being as large as all other rows together");
    }
    return ofShapes(
        Certainty.POSSIBLE, shape -> RowMarks.has(shape, RowMarks.SURE_WORD), "by name");
  }
}
