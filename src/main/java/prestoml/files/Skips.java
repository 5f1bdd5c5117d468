package prestoml.files;

import java.io.Serializable;

/** The lines that were no rows. Headers are counted apart, since each file is due one. */
record Skips(LineCount headers, LineCount others) implements Serializable {
  void add(Dialect dialect, Records.Line record) {
    if (dialect.isHeader(Dialect.trimmed(record.cells()))) {
      headers.add(1L);
    } else {
      others.add((long) record.lines().size());
    }
  }
}
