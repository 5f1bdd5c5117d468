package prestoml.files;

import com.univocity.parsers.csv.CsvParser;
import java.io.ByteArrayOutputStream;
import java.nio.charset.StandardCharsets;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import prestoml.data.BatchRow;
import prestoml.data.ColumnBuilder;
import prestoml.parse.Cells;

/**
 * Splits lines of UTF-8 into the cells that {@link DelimitedText#read} would give, without making
 * an object of each. A line with anything unusual goes to the parser. For use by one thread; each
 * row must be used before the next line is split.
 */
final class LineSplitter implements BatchRow {
  private final Dialect dialect;
  private final int[] wanted;

  /** How the lines to skip begin. */
  private final Set<String> openings;

  private final CsvParser parser;

  // The current line's text, and where in it each cell lies.
  private byte[] text;
  private final int[] starts;
  private final int[] ends;

  /** {@code wanted} has the position in a line of each column of the batches. */
  LineSplitter(Dialect dialect, int[] wanted) {
    this.dialect = dialect;
    this.wanted = wanted;
    openings =
        Stream.concat(Stream.of(dialect.header(), List.of("")), dialect.titles().stream())
            .map(cells -> cells.get(0))
            .collect(Collectors.toSet());
    parser = Records.parser(dialect.delimiter(), dialect.padded());
    starts = new int[dialect.header().size()];
    ends = new int[starts.length];
  }

  static boolean suits(Dialect dialect) {
    return !dialect.multiline()
        && dialect.delimiter() < 0x80
        && dialect.charset().equals(StandardCharsets.UTF_8.name());
  }

  /** The line's row, or none for a header, a title or a blank line. */
  Iterator<BatchRow> rows(byte[] line) {
    text = line;
    boolean plain =
        line.length <= Limits.LINE_CHARACTERS
            && splitPlainly()
            && !openings.contains(Cells.text(decoded(starts[0], ends[0])));
    return plain || parse() ? List.<BatchRow>of(this).iterator() : Collections.emptyIterator();
  }

  /**
   * Succeeds for valid text with the header's number of cells, and quotes only around whole cells.
   */
  private boolean splitPlainly() {
    byte delimiter = (byte) dialect.delimiter();
    int bits = 0;
    int at = 0;
    for (int cell = 0; cell < starts.length; cell++, at++) {
      if (at > text.length) {
        return false;
      }
      boolean quoted = at < text.length && text[at] == '"';
      at += quoted ? 1 : 0;
      starts[cell] = at;
      for (; at < text.length && text[at] != '"' && (quoted || text[at] != delimiter); at++) {
        // Negative for a byte that is zero, or not ASCII.
        bits |= text[at] | (text[at] - 1);
      }
      ends[cell] = at;
      if (!quoted && !dialect.padded()) {
        trim(cell);
      }
      at += quoted ? 1 : 0;
      if (at < text.length && text[at] != delimiter) {
        return false;
      }
    }
    return at == text.length + 1
        && (bits >= 0 || decoded(0, text.length).chars().noneMatch(c -> c == '\uFFFD' || c == 0));
  }

  private void trim(int cell) {
    while (starts[cell] < ends[cell] && Byte.toUnsignedInt(text[starts[cell]]) <= ' ') {
      starts[cell]++;
    }
    while (starts[cell] < ends[cell] && Byte.toUnsignedInt(text[ends[cell] - 1]) <= ' ') {
      ends[cell]--;
    }
  }

  private String decoded(int from, int to) {
    return new String(text, from, to - from, StandardCharsets.UTF_8);
  }

  /** Whether the line is data. If so, its cells become the text. */
  private boolean parse() {
    List<String> cells = Records.cells(parser, decoded(0, text.length));
    if (!dialect.isData(Dialect.trimmed(cells), "A line")) {
      return false;
    }
    ByteArrayOutputStream joined = new ByteArrayOutputStream(text.length);
    for (int cell = 0; cell < starts.length; cell++) {
      starts[cell] = joined.size();
      joined.writeBytes(
          (cell < cells.size() ? cells.get(cell) : "").getBytes(StandardCharsets.UTF_8));
      ends[cell] = joined.size();
    }
    text = joined.toByteArray();
    return true;
  }

  @Override
  public void addTo(ColumnBuilder[] builders) {
    for (int column = 0; column < wanted.length; column++) {
      builders[column].addText(text, starts[wanted[column]], ends[wanted[column]]);
    }
  }
}
