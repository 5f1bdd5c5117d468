package prestoml.data;

import prestoml.blocks.Fingerprint;
import prestoml.util.Features;
import prestoml.util.Hashing;

/** A cell's part in a {@link Fingerprint}. Only floating-point numbers may differ by a little. */
final class CellPrints {
  private CellPrints() {}

  static long of(int column, Object cell) {
    if (cell instanceof Double || cell instanceof Float) {
      return Fingerprint.of(column, ((Number) cell).doubleValue());
    }
    if (cell instanceof double[] values) {
      return Fingerprint.of(null, values);
    }
    if (cell instanceof Features vector) {
      return Fingerprint.of(vector.indices(), vector.values());
    }
    long hash = cell instanceof Long whole ? whole : Hashing.mix(String.valueOf(cell));
    return Hashing.mix(Hashing.mix(column + 1L) + hash);
  }

  /** How many floating-point numbers the cell holds. */
  static int numbers(Object cell) {
    if (cell instanceof Features vector) {
      return vector.values().length;
    }
    return cell instanceof double[] values
        ? values.length
        : cell instanceof Double || cell instanceof Float ? 1 : 0;
  }
}
