package prestoml.cli;

import prestoml.util.BadInputException;

/** Checks of a command's arguments. */
final class Usage {
  private Usage() {}

  static void require(boolean holds, String otherwise) {
    if (!holds) {
      throw new BadInputException(otherwise);
    }
  }
}
