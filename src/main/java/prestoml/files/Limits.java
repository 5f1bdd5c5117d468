package prestoml.files;

import prestoml.util.BadInputException;

/** How large a table's parts may be. Rows are not limited. */
final class Limits {
  static final int COLUMNS = 5000;
  static final int LINE_CHARACTERS = 1_000_000;

  private Limits() {}

  static BadInputException longLine(String where) {
    return new BadInputException(
        "%s has a line of over %s characters, which is the limit. Check for a quote that is never closed, or convert it to Parquet.",
        where, LINE_CHARACTERS);
  }

  static BadInputException manyColumns(String where) {
    return new BadInputException(
        "%s has over %s columns, which is the limit. Assemble a feature vector and use PrestoClassifier from Java or Python.",
        where, COLUMNS);
  }
}
