package prestoml.spark.sql;

import org.apache.spark.ml.linalg.Vector;
import prestoml.util.BadInputException;

/** Reads the cells that fitting and evaluation share, refusing bad ones by column and value. */
public final class RowChecks {
  private RowChecks() {}

  /** A whole number from 0 up to but not including {@code limit}, from a double cell. */
  public static int index(Object cell, int limit, String column, String what) {
    if (cell instanceof Double value && value >= 0 && value < limit && value == Math.rint(value)) {
      return value.intValue();
    }
    throw new BadInputException(
        "Column '%s' holds %s, but %s must be a whole number from 0 to %s.",
        column, cell, what, limit - 1);
  }

  public static double weight(Object cell, String column) {
    if (cell instanceof Double value && value >= 0 && Double.isFinite(value)) {
      return value;
    }
    throw new BadInputException(
        "Column '%s' holds %s, but a weight must be finite and not negative.", column, cell);
  }

  public static Vector vector(Object cell, String column) {
    if (cell == null) {
      throw new BadInputException("Column '" + column + "' holds null in place of a vector.");
    }
    return (Vector) cell;
  }

  /** An offset, which must be a finite number. */
  public static double offset(Object cell, String column) {
    if (!(cell instanceof Double offset) || !Double.isFinite(offset)) {
      throw new BadInputException(
          "Column '%s' holds %s, but an offset must be a finite number. Give 0 for none.",
          column, cell);
    }
    return offset;
  }
}
