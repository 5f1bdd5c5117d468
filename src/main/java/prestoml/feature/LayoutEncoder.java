package prestoml.feature;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import prestoml.parse.Cells;
import prestoml.parse.LevelSource;
import prestoml.parse.NumberSource;
import prestoml.parse.VectorCells;
import prestoml.util.Checks;
import prestoml.util.Features;

/** Applies a {@link Layout}. */
public final class LayoutEncoder implements Encoder {
  private static final long serialVersionUID = 1L;

  private final Layout layout;
  private final List<String> columns;
  private final int[] starts;

  /** The position in {@link #columns} of the column of each part before the pairs. */
  private final int[] cellOf;

  /** For each pair, the parts whose features it multiplies, in order. */
  private final int[][] factors;

  // Each category's levels by name. Rebuilt after shipping, so that the names travel once.
  private transient volatile List<Map<String, Integer>> positions;

  public LayoutEncoder(Layout layout) {
    this.layout = layout;
    columns = layout.columns();
    starts = layout.starts();
    Map<String, Integer> positionOf = new HashMap<>();
    layout.featureColumns().forEach(column -> positionOf.put(column, positionOf.size()));
    cellOf =
        Stream.of(
                layout.amounts().stream().map(amount -> amount.source().column()),
                layout.categories().stream().map(category -> category.reader().column()),
                layout.vectors().stream().map(Layout.LongVector::name))
            .flatMap(names -> names)
            .mapToInt(positionOf::get)
            .toArray();
    Checks.require(
        layout.featureColumns().size()
            == Arrays.stream(cellOf, 0, layout.amounts().size()).distinct().count()
                + layout.categories().stream()
                    .map(category -> category.reader().column())
                    .distinct()
                    .count()
                + layout.vectors().size(),
        "a column has two uses");
    factors = layout.pairs().stream().map(this::factorsOf).toArray(int[][]::new);
  }

  private int[] factorsOf(Layout.Pair pair) {
    return IntStream.range(0, cellOf.length)
        .filter(
            part ->
                Stream.of(pair.first(), pair.second())
                    .flatMapToInt(basis -> Arrays.stream(basis.features()))
                    .anyMatch(j -> starts[part] <= j && j < starts[part + 1]))
        .toArray();
  }

  @Override
  public List<String> columns() {
    return columns;
  }

  @Override
  public int size() {
    return starts[starts.length - 1];
  }

  @Override
  public Features encode(IntFunction<Object> cells) {
    Features.Builder features =
        new Features.Builder(
            (Curve.LINES + Curve.DEPTH) * layout.amounts().size() + layout.categories().size());
    int part = 0;
    for (; part < cellOf.length; part++) {
      add(part, cells.apply(cellOf[part]), features);
    }
    for (Layout.Pair pair : layout.pairs()) {
      multiply(pair, features, starts[part++], features);
    }
    return features.build(
        size(),
        layout.offset() == null ? 0 : layout.offset().readOffset(cells.apply(columns.size() - 1)));
  }

  /** How the last of {@link #columns} is read, if it is an offset. */
  public Optional<NumberSource> offset() {
    return Optional.ofNullable(layout.offset());
  }

  /** The number of the layout's parts. A row's features are the sum of theirs. */
  public int parts() {
    return starts.length - 1;
  }

  /** The positions in {@link #columns} of the cells that one part depends on. */
  public int[] cellsOf(int part) {
    return part < cellOf.length
        ? new int[] {cellOf[part]}
        : Arrays.stream(factors[part - cellOf.length]).map(factor -> cellOf[factor]).toArray();
  }

  /** The features of one part alone. */
  public Features encode(int part, IntFunction<Object> cells) {
    Features.Builder features = new Features.Builder(Curve.LINES + Curve.DEPTH);
    if (part < cellOf.length) {
      add(part, cells.apply(cellOf[part]), features);
    } else {
      Features.Builder alone = new Features.Builder(2 * (Curve.LINES + Curve.DEPTH));
      for (int factor : factors[part - cellOf.length]) {
        add(factor, cells.apply(cellOf[factor]), alone);
      }
      multiply(layout.pairs().get(part - cellOf.length), alone, starts[part], features);
    }
    return features.build(size());
  }

  /** Adds a part that is not a pair. */
  private void add(int part, Object cell, Features.Builder features) {
    int category = part - layout.amounts().size();
    if (category < 0) {
      Layout.Amount amount = layout.amounts().get(part);
      double value = amount.source().read(cell);
      amount.curve().encode(Double.isNaN(value) ? amount.fill() : value, starts[part], features);
      if (Double.isNaN(value) && amount.flagsMissing()) {
        features.add(starts[part + 1] - 1, 1);
      }
    } else if (category < layout.categories().size()) {
      LevelSource source = layout.categories().get(category).source();
      Integer position =
          positions().get(category).get(source == null ? Cells.level(cell) : source.level(cell));
      if (position != null) {
        features.add(starts[part] + position, 1);
      } else if (layout.categories().get(category).pooled()) {
        features.add(starts[part + 1] - 1, 1);
      }
    } else {
      Layout.LongVector vector = layout.vectors().get(category - layout.categories().size());
      VectorCells.encode(cell, vector.size(), vector.name(), starts[part], features);
    }
  }

  private static void multiply(
      Layout.Pair pair, Features.Builder row, int first, Features.Builder features) {
    double[] left = pair.first().centred(row);
    double[] right = pair.second().centred(row);
    for (int i = 0; i < left.length; i++) {
      for (int j = 0; j < right.length; j++) {
        features.add(first + i * right.length + j, left[i] * right[j]);
      }
    }
  }

  private List<Map<String, Integer>> positions() {
    List<Map<String, Integer>> built = positions;
    if (built == null) {
      built = new ArrayList<>();
      for (Layout.Category category : layout.categories()) {
        Map<String, Integer> byName = new HashMap<>(2 * category.size());
        IntStream.range(0, category.levels().size())
            .forEach(i -> byName.put(category.levels().get(i), i));
        built.add(byName);
      }
      positions = built;
    }
    return built;
  }
}
