package prestoml.feature;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import prestoml.parse.Cells;
import prestoml.parse.LevelSource;
import prestoml.parse.NumberSource;
import prestoml.util.Checks;
import prestoml.util.ModelLimits;

/**
 * How a funnel model turns columns into features: those of each amount, category, long vector and
 * pair, in that order. Part of the saved formats.
 *
 * @param offset null if the model has none
 */
public record Layout(
    List<Amount> amounts,
    List<Category> categories,
    List<LongVector> vectors,
    List<Pair> pairs,
    NumberSource offset)
    implements Serializable {
  /** The name of the feature that a category's rarest levels share. */
  public static final String POOLED = "(other)";

  public Layout {
    amounts = List.copyOf(amounts);
    categories = List.copyOf(categories);
    vectors = List.copyOf(vectors);
    pairs = List.copyOf(pairs);
    long before =
        Stream.of(amounts, categories, vectors).flatMap(List::stream).mapToLong(Part::size).sum();
    Checks.require(before <= ModelLimits.MAX_FEATURES, "the number of features is out of range");
    Checks.require(
        pairs.stream()
            .flatMap(pair -> Stream.of(pair.first, pair.second))
            .flatMapToInt(basis -> Arrays.stream(basis.features()))
            .allMatch(j -> j >= 0 && j < before),
        "a pair is of features that do not exist");
  }

  /** Some neighbouring features. */
  public sealed interface Part extends Serializable permits Amount, Category, LongVector, Pair {
    String name();

    int size();

    String featureName(int position);
  }

  /**
   * The features of a curve, then any indicator of missing values.
   *
   * @param fill what stands in for a missing value
   */
  public record Amount(NumberSource source, double fill, boolean flagsMissing, Curve curve)
      implements Part {
    public Amount {
      Objects.requireNonNull(source);
      Objects.requireNonNull(curve);
      Checks.require(Double.isFinite(fill), "a fill is not finite");
    }

    @Override
    public String name() {
      return source.name();
    }

    @Override
    public int size() {
      return curve.size() + (flagsMissing ? 1 : 0);
    }

    @Override
    public String featureName(int position) {
      return name()
          + (position == curve.size()
              ? "=" + Cells.MISSING
              : position == 0 ? "" : position == 1 ? " (rank)" : " (hat " + (position - 1) + ")");
    }
  }

  /**
   * An indicator for each level, then one for all others if some were {@code pooled}.
   *
   * @param source null if the levels are the plain cells of the column with this name
   */
  public record Category(String name, List<String> levels, boolean pooled, LevelSource source)
      implements Part {
    public Category {
      Objects.requireNonNull(name);
      levels = List.copyOf(levels);
    }

    public static Category of(LevelSource source, List<String> levels, boolean pooled) {
      return new Category(source.name(), levels, pooled, source.isPlain() ? null : source);
    }

    public LevelSource reader() {
      return source == null ? LevelSource.plain(name) : source;
    }

    @Override
    public int size() {
      return levels.size() + (pooled ? 1 : 0);
    }

    public String level(int position) {
      return position < levels.size() ? levels.get(position) : POOLED;
    }

    @Override
    public String featureName(int position) {
      return name + "=" + level(position);
    }
  }

  /** A vector column whose entries are features as they are. */
  public record LongVector(String name, int size) implements Part {
    public LongVector {
      Objects.requireNonNull(name);
      Checks.require(size > 0, "a vector is empty");
    }

    @Override
    public String featureName(int position) {
      return name + "[" + position + "]";
    }
  }

  /** The product of each of the first basis's features with each of the second's. */
  public record Pair(String name, Basis first, Basis second) implements Part {
    public Pair {
      Objects.requireNonNull(name);
    }

    @Override
    public int size() {
      return first.size() * second.size();
    }

    @Override
    public String featureName(int position) {
      return name + " (" + (position + 1) + ")";
    }
  }

  /** In the order of their features. */
  public List<Part> parts() {
    return Stream.of(amounts, categories, vectors, pairs).<Part>flatMap(List::stream).toList();
  }

  /** The first feature of each of {@link #parts}, then the number of features. */
  public int[] starts() {
    int[] starts =
        IntStream.concat(IntStream.of(0), parts().stream().mapToInt(Part::size)).toArray();
    Arrays.parallelPrefix(starts, Integer::sum);
    return starts;
  }

  /** The number of features. */
  public int size() {
    return parts().stream().mapToInt(Part::size).sum();
  }

  /** The columns that are read: those of the features, then any offset's. */
  public List<String> columns() {
    return Stream.concat(
            featureColumns().stream(), Stream.ofNullable(offset).map(NumberSource::column))
        .toList();
  }

  public List<String> featureColumns() {
    return Stream.of(
            amounts.stream().map(amount -> amount.source.column()),
            categories.stream().map(category -> category.reader().column()),
            vectors.stream().map(LongVector::name))
        .flatMap(names -> names)
        .distinct()
        .toList();
  }

  public List<String> featureNames() {
    return parts().stream()
        .flatMap(part -> IntStream.range(0, part.size()).mapToObj(part::featureName))
        .toList();
  }

  public Layout withPairs(List<Pair> found) {
    return new Layout(amounts, categories, vectors, found, offset);
  }

  /** With the offset read from this column, or with none. */
  public Layout withOffset(Optional<String> column) {
    return new Layout(
        amounts,
        categories,
        vectors,
        pairs,
        column
            .map(name -> NumberSource.of(name, offset != null && offset.decimalComma()))
            .orElse(null));
  }
}
