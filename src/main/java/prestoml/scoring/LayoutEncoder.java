package prestoml.scoring;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** Applies a {@link Layout}. */
public final class LayoutEncoder implements Encoder {
  private static final long serialVersionUID = 1L;

  private final Layout layout;
  private final List<String> columns;
  private final int[] starts;

  /** The position in {@link #columns} of each amount's column. */
  private final int[] cellOf;

  // Each category's levels by name. Rebuilt after shipping, so that the names travel once.
  private transient volatile List<Map<String, Integer>> positions;

  public LayoutEncoder(Layout layout) {
    this.layout = layout;
    columns = layout.columns();
    starts = layout.starts();
    cellOf =
        layout.amounts().stream()
            .mapToInt(amount -> columns.indexOf(amount.source().column()))
            .toArray();
    Checks.require(
        columns.size()
            == Arrays.stream(cellOf).distinct().count()
                + layout.categories().size()
                + layout.vectors().size(),
        "a column has two uses");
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
            (Curve.LINES + Curve.DEPTH) * cellOf.length + layout.categories().size());
    int part = 0;
    for (Layout.Amount amount : layout.amounts()) {
      double value = amount.source().read(cells.apply(cellOf[part]));
      amount.curve().encode(Double.isNaN(value) ? amount.fill() : value, starts[part++], features);
      if (Double.isNaN(value) && amount.flagsMissing()) {
        features.add(starts[part] - 1, 1);
      }
    }
    int cell = columns.size() - layout.vectors().size() - layout.categories().size();
    List<Map<String, Integer>> known = positions();
    for (int i = 0; i < known.size(); i++, part++) {
      Integer position = known.get(i).get(Cells.level(cells.apply(cell++)));
      if (position != null) {
        features.add(starts[part] + position, 1);
      } else if (layout.categories().get(i).pooled()) {
        features.add(starts[part + 1] - 1, 1);
      }
    }
    for (Layout.LongVector vector : layout.vectors()) {
      VectorCells.encode(
          cells.apply(cell++), vector.size(), vector.name(), starts[part++], features);
    }
    for (Layout.Pair pair : layout.pairs()) {
      multiply(pair, starts[part++], features);
    }
    return features.build(size());
  }

  private static void multiply(Layout.Pair pair, int first, Features.Builder features) {
    double[] left = pair.first().centred(features);
    double[] right = pair.second().centred(features);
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
