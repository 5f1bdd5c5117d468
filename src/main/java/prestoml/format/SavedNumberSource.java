package prestoml.format;

import prestoml.parse.NumberSource;

/** A {@link NumberSource}. */
record SavedNumberSource(
    String name, String column, boolean decimalComma, int vectorSize, int entry) {
  static SavedNumberSource of(NumberSource live) {
    return new SavedNumberSource(
        live.name(), live.column(), live.decimalComma(), live.vectorSize(), live.entry());
  }

  NumberSource toLive() {
    return new NumberSource(name, column, decimalComma, vectorSize, entry);
  }
}
