package prestoml.parse;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import prestoml.util.Features;
import prestoml.util.Text;

/**
 * What a cell of a vector column means. It is a double[] or float[], a list of numbers, or {@link
 * Features}; null is missing throughout.
 */
public final class VectorCells {
  private VectorCells() {}

  /** One entry, or NaN if it is missing. */
  public static double entry(Object cell, int index, int size, String column) {
    if (cell == null) {
      return Double.NaN;
    }
    Features vector = read(cell, size, column);
    int at = vector.indices() == null ? index : Arrays.binarySearch(vector.indices(), index);
    double value = at < 0 ? 0 : vector.values()[at];
    if (Double.isInfinite(value)) {
      throw notFinite(column, value, index);
    }
    return value;
  }

  /** Adds the whole vector, from feature {@code first} on. */
  public static void encode(
      Object cell, int size, String column, int first, Features.Builder into) {
    if (cell == null) {
      throw new IllegalArgumentException(
          "Column '" + column + "' holds null in place of a vector.");
    }
    Features vector = read(cell, size, column);
    for (int i = 0; i < vector.values().length; i++) {
      int index = vector.indices() == null ? i : vector.indices()[i];
      if (!Double.isFinite(vector.values()[i])) {
        throw notFinite(column, vector.values()[i], index);
      }
      into.add(first + index, vector.values()[i]);
    }
  }

  /** The result's indices are null if it is dense. */
  private static Features read(Object cell, int size, String column) {
    Object values =
        cell instanceof List<?> list
                && list.stream().allMatch(entry -> entry == null || entry instanceof Number)
            ? list.stream()
                .mapToDouble(entry -> entry == null ? Double.NaN : ((Number) entry).doubleValue())
                .toArray()
            : cell instanceof float[] floats
                ? IntStream.range(0, floats.length).mapToDouble(i -> floats[i]).toArray()
                : cell;
    Features vector =
        values instanceof double[] dense
            ? new Features(dense.length, null, dense)
            : values instanceof Features sparse ? sparse : null;
    if (vector == null || vector.size() != size) {
      throw new IllegalArgumentException(
          Text.format(
              "Column '%s' holds %s, but the model takes vectors of length %s there.",
              column,
              vector == null ? Cells.quote(cell) : "a vector of length " + vector.size(),
              size));
    }
    return vector;
  }

  private static IllegalArgumentException notFinite(String column, double value, int index) {
    return new IllegalArgumentException(
        Text.format(
            "Column '%s' holds %s at index %s, but features must be finite.",
            column, value, index));
  }
}
