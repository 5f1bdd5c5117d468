package prestoml.files;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import prestoml.parse.Cells;

/**
 * Splits lines into records, so that each line is in exactly one. A quote opens a cell only if its
 * match stands at the end of a cell; any other quote is text. A lenient parser, such as Spark's,
 * would take all lines up to the next quote for one cell.
 */
final class Records implements Iterator<Records.Line> {
  /** What a record's quotes are like, from the best to the worst. */
  enum Quotes {
    REGULAR,
    STRAY,
    NEVER_CLOSED
  }

  /**
   * A record.
   *
   * @param number of the line that it starts on
   * @param lines its text
   */
  record Line(long number, List<String> cells, List<String> lines, Quotes quotes) {
    /** One that comes from no text. */
    Line(long number, List<String> cells) {
      this(number, cells, List.of(), Quotes.REGULAR);
    }

    boolean isBlank() {
      return cells.stream().allMatch(cell -> Cells.text(cell).isEmpty());
    }

    boolean spansLines() {
      return lines.size() > 1;
    }
  }

  private final Iterator<String> source;
  private final Syntax syntax;

  /** The lines that have been looked at. The current record starts at {@link #first}. */
  private final List<String> ahead = new ArrayList<>();

  private int first;
  private long number = 1;

  // The place within the lines ahead, and what the current record has shown.
  private int row;
  private int at;
  private Quotes quotes;

  Records(Iterator<String> lines, Syntax syntax) {
    source = lines;
    this.syntax = syntax;
  }

  /** The records, lazily. Every kind of line end, and any mixture, reads as one. */
  static Stream<Line> of(String text, Syntax syntax) {
    Iterable<Line> records = () -> new Records(text.lines().iterator(), syntax);
    return StreamSupport.stream(records.spliterator(), false);
  }

  static Line ofLine(String line, Syntax syntax) {
    return new Records(List.of(line).iterator(), syntax).next();
  }

  /** Null past the end. */
  private String line(int index) {
    if (index == ahead.size() && source.hasNext()) {
      ahead.add(source.next());
    }
    return index < ahead.size() ? ahead.get(index) : null;
  }

  @Override
  public boolean hasNext() {
    return line(first) != null;
  }

  @Override
  public Line next() {
    if (!hasNext()) {
      throw new NoSuchElementException();
    }
    row = first;
    at = line(row).startsWith("\uFEFF") ? 1 : 0;
    quotes = Quotes.REGULAR;
    List<String> cells = new ArrayList<>();
    for (; at <= line(row).length(); at++) {
      cells.add(cell());
    }
    Line record = new Line(number, cells, List.copyOf(ahead.subList(first, row + 1)), quotes);
    number += record.lines.size();
    first = row + 1;
    if (first == ahead.size()) {
      ahead.clear();
      first = 0;
    }
    return record;
  }

  /** Moves to the delimiter or the line end after the cell. */
  private String cell() {
    String text = line(row);
    int open = pastSpaces(text, at);
    boolean quoting = syntax.quoting() != Syntax.Quoting.NONE;
    if (quoting && text.startsWith("\"", open)) {
      boolean backslash = syntax.quoting() == Syntax.Quoting.BACKSLASH;
      String cell = quoted(open, backslash, syntax.multiline());
      if (cell == null) {
        show(Quotes.STRAY);
        // A file's first escape may lie past its sample.
        cell = quoted(open, !backslash, false);
      }
      if (cell != null) {
        return cell;
      }
    }
    int end = text.indexOf(syntax.delimiter(), at);
    String cell = text.substring(at, end < 0 ? text.length() : end);
    at += cell.length();
    if (quoting && cell.indexOf('"') >= 0) {
      show(Quotes.STRAY);
    }
    return syntax.padded() ? cell : cell.trim();
  }

  /** The cell that opens here. Null, without moving, unless its closing quote ends a cell. */
  private String quoted(int open, boolean backslash, boolean multiline) {
    StringBuilder cell = new StringBuilder();
    int index = row;
    String text = line(index);
    for (int i = open + 1; cell.length() <= Limits.LINE_CHARACTERS; i++) {
      char c = i < text.length() ? text.charAt(i) : '\n';
      char next = i + 1 < text.length() ? text.charAt(i + 1) : '\n';
      if (c == '\n') {
        text = multiline ? line(++index) : null;
        if (text == null) {
          show(multiline ? Quotes.NEVER_CLOSED : Quotes.STRAY);
          return null;
        }
        i = -1;
      } else if (backslash ? c == '\\' && (next == '"' || next == '\\') : c == '"' && next == '"') {
        c = next;
        i++;
      } else if (c == '"') {
        int end = pastSpaces(text, i + 1);
        if (end < text.length() && text.charAt(end) != syntax.delimiter()) {
          return null;
        }
        row = index;
        at = end;
        return cell.toString();
      }
      cell.append(c);
    }
    return null;
  }

  private void show(Quotes found) {
    quotes = found.compareTo(quotes) > 0 ? found : quotes;
  }

  private int pastSpaces(String text, int from) {
    int end = from;
    while (end < text.length()
        && text.charAt(end) <= ' '
        && text.charAt(end) != syntax.delimiter()) {
      end++;
    }
    return end;
  }
}
