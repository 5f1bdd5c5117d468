package prestoml.parse;

import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import prestoml.util.BadInputException;
import prestoml.util.Checks;
import prestoml.util.Features;

/**
 * A column of vectors of one size. A cell is a double[] or float[], a list of numbers, or {@link
 * Features}.
 */
public record VectorSource(String column, int size) implements CellSource {
  public VectorSource {
    Objects.requireNonNull(column);
    Checks.require(size > 0, "a vector is empty");
  }

  @Override
  public boolean readsVectors() {
    return true;
  }

  /** One entry, or NaN if it is missing. */
  double entry(Object cell, int index) {
    if (cell == null) {
      return Double.NaN;
    }
    double value = read(cell).get(index);
    if (Double.isInfinite(value)) {
      throw notFinite(value, index);
    }
    return value;
  }

  /** The whole vector, whose indices are null if it is dense. No entry may be missing. */
  @Override
  public Features value(Object cell) {
    if (cell == null) {
      throw new BadInputException("Column '" + column + "' holds null in place of a vector.");
    }
    Features vector = read(cell);
    for (int i = 0; i < vector.values().length; i++) {
      if (!Double.isFinite(vector.values()[i])) {
        throw notFinite(vector.values()[i], vector.indices() == null ? i : vector.indices()[i]);
      }
    }
    return vector;
  }

  private Features read(Object cell) {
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
      throw new BadInputException(
          "Column '%s' holds %s, but the model takes vectors of length %s there.",
          column, vector == null ? Cells.quote(cell) : "a vector of length " + vector.size(), size);
    }
    return vector;
  }

  private IllegalArgumentException notFinite(double value, int index) {
    return new BadInputException(
        "Column '%s' holds %s at index %s, but features must be finite.", column, value, index);
  }
}
