package prestoml.files;

import java.io.Serializable;

/**
 * How a text is split into records and cells.
 *
 * @param multiline whether a quoted cell may hold line ends, so that one task must read the file
 * @param padded whether cells without quotes keep the space around them
 */
record Syntax(char delimiter, Quoting quoting, boolean multiline, boolean padded)
    implements Serializable {
  /** How a quote is written inside a quoted cell. */
  enum Quoting {
    /** As spreadsheets and pandas do. */
    DOUBLED,
    /** As Spark and R do. */
    BACKSLASH,
    /** No cell is quoted, so every quote is text. */
    NONE
  }

  /** That of RFC 4180. */
  static Syntax usual(char delimiter) {
    return new Syntax(delimiter, Quoting.DOUBLED, true, false);
  }

  Syntax singleLine() {
    return new Syntax(delimiter, quoting, false, padded);
  }

  /** One that reads the files of both. */
  Syntax merge(Syntax other) {
    Quoting escapes =
        quoting == Quoting.BACKSLASH || other.quoting == Quoting.BACKSLASH
            ? Quoting.BACKSLASH
            : Quoting.DOUBLED;
    return new Syntax(
        delimiter,
        quoting == other.quoting ? quoting : escapes,
        multiline || other.multiline,
        padded);
  }
}
