package prestoml.data.profile;

import prestoml.parse.Cells;
import prestoml.parse.NumberSource;
import prestoml.util.BadInputException;

/** Checks a column of offsets. */
public final class Offsets {
  private Offsets() {}

  /** Refuses any cell that is not a number, since nothing can stand in for an offset. */
  public static NumberSource checked(Profile profile, String column, boolean decimalComma) {
    profile.requireNumbers(column, decimalComma, "It is the offset, so it must hold numbers.");
    long missing = profile.of(column).missing;
    if (missing > 0) {
      throw new BadInputException(
          "%s has no offset in column %s; rows without one: %,d. Give 0 for none.",
          profile.table().locate(column, Cells::isMissing), Cells.quote(column), missing);
    }
    return NumberSource.of(column, decimalComma);
  }
}
