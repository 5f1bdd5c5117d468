package prestoml.cli;

import java.util.Optional;
import prestoml.parse.Cells;
import prestoml.util.BadInputException;

/** Checks of a command's arguments. */
final class Usage {
  private Usage() {}

  static void require(boolean holds, String otherwise) {
    if (!holds) {
      throw new BadInputException(otherwise);
    }
  }

  /** The column that a flag names, if it is given. A Param would take an empty name for none. */
  static Optional<String> column(String flag, String value) {
    require(value == null || !Cells.text(value).isEmpty(), flag + " needs a column's name.");
    return Optional.ofNullable(value).map(Cells::text);
  }
}
