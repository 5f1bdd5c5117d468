package prestoml.files;

import java.io.ByteArrayOutputStream;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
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
 * Splits lines into the cells that {@link Records} would give, without making an object of each. A
 * line with anything unusual goes there. For use by one thread; each row must be used before the
 * next line is split.
 */
final class LineSplitter implements BatchRow {
  private final Dialect dialect;
  private final int[] wanted;

  /** How the lines to skip begin. */
  private final Set<String> openings;

  private final Charset charset;
  private final Skips skipped;

  /** Whether a line may be split byte by byte. */
  private final boolean bytewise;

  // The current line's text in UTF-8, and where in it each cell lies.
  private byte[] text;
  private final int[] starts;
  private final int[] ends;

  /** {@code wanted} has the position in a line of each column of the batches. */
  LineSplitter(Dialect dialect, int[] wanted, Skips skipped) {
    this.dialect = dialect;
    this.skipped = skipped;
    this.wanted = wanted;
    openings =
        Stream.concat(Stream.of(dialect.header(), List.of("")), dialect.titles().stream())
            .map(cells -> cells.get(0))
            .collect(Collectors.toSet());
    charset = Charset.forName(dialect.charset());
    bytewise = dialect.delimiter() < 0x80 && charset.equals(StandardCharsets.UTF_8);
    starts = new int[dialect.header().size()];
    ends = new int[starts.length];
  }

  /** The line's row, or none for a header, a title or a blank line. */
  Iterator<BatchRow> rows(byte[] line) {
    return split(line) ? List.<BatchRow>of(this).iterator() : Collections.emptyIterator();
  }

  /** The same as text, with null for an empty cell. */
  String[][] cells(byte[] line) {
    if (!split(line)) {
      return new String[0][];
    }
    String[] cells = new String[wanted.length];
    Arrays.setAll(
        cells,
        i ->
            starts[wanted[i]] == ends[wanted[i]]
                ? null
                : decoded(starts[wanted[i]], ends[wanted[i]]));
    return new String[][] {cells};
  }

  private boolean split(byte[] line) {
    text = line;
    boolean plain =
        bytewise
            && line.length <= Limits.LINE_CHARACTERS
            && splitPlainly()
            && !openings.contains(Cells.text(decoded(starts[0], ends[0])));
    return plain || parse();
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
      if (quoted && dialect.syntax().quoting() == Syntax.Quoting.NONE) {
        return false;
      }
      at += quoted ? 1 : 0;
      starts[cell] = at;
      for (;
          at < text.length
              && text[at] != '"'
              && (quoted ? text[at] != '\\' : text[at] != delimiter);
          at++) {
        // Negative for a byte that is not ASCII.
        bits |= text[at];
      }
      if (quoted && (at == text.length || text[at] != '"')) {
        return false;
      }
      ends[cell] = at;
      if (!quoted && !dialect.syntax().padded()) {
        trim(cell);
      }
      at += quoted ? 1 : 0;
      if (at < text.length && text[at] != delimiter) {
        return false;
      }
    }
    return at == text.length + 1
        && (bits >= 0
            || decoded(0, text.length).chars().noneMatch(c -> c == '\uFFFD' || c == '\uFEFF'));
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
    Records.Line line = Records.ofLine(new String(text, charset), dialect.syntax());
    List<String> cells = line.cells();
    if (!dialect.isData(Dialect.trimmed(cells), "A line")) {
      skipped.add(dialect, line);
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
