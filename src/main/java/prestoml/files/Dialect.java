package prestoml.files;

import java.io.Serializable;
import java.io.StringReader;
import java.nio.charset.Charset;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import prestoml.blocks.BadInputException;
import prestoml.distributed.Schemas;
import prestoml.scoring.Cells;

/**
 * How one delimited file is laid out.
 *
 * @param titles the records above the header, trimmed
 * @param header the header's cells, trimmed
 * @param multiline whether cells may hold line ends, so that the file must be read by one task
 */
record Dialect(
    String charset,
    char delimiter,
    List<List<String>> titles,
    List<String> header,
    boolean multiline)
    implements Serializable {
  private static final String DELIMITERS = ",;\t|";
  private static final int LINES_SEARCHED = 60;

  /** Finds the header as the first line that names the most of the {@code wanted} columns. */
  static Dialect detect(Source.Sample sample, Collection<String> wanted, ReadOptions options) {
    Charset charset = options.encoding().orElseGet(() -> Charsets.detect(sample));
    String text = Charsets.text(sample, charset);
    if (text.lines().anyMatch(line -> line.length() > Limits.LINE_CHARACTERS)) {
      throw Limits.longLine(sample.name());
    }
    Set<String> names = wanted.stream().map(Dialect::key).collect(Collectors.toSet());
    Candidate best =
        options
            .delimiter()
            .map(String::valueOf)
            .orElse(DELIMITERS)
            .chars()
            .boxed()
            .flatMap(
                delimiter -> candidates(text, (char) delimiter.intValue(), names, sample.name()))
            .max(
                Comparator.comparingLong(Candidate::found)
                    .thenComparingInt(Candidate::followers)
                    .thenComparingInt(Candidate::width))
            .orElseThrow(() -> new BadInputException(sample.name() + " is empty."));
    List<String> header = trimmed(best.lines.get(best.index).cells());
    if (header.size() > Limits.COLUMNS) {
      throw Limits.manyColumns(sample.name());
    }
    if (best.found == 0 && !names.isEmpty()) {
      throw new BadInputException(
          sample.name()
              + " has no column "
              + Cells.quote(wanted.iterator().next())
              + ". Its header reads "
              + Schemas.list(header)
              + ". The file needs a header line; if its separator is not a comma, semicolon, tab or bar, give --delimiter.");
    }
    boolean spans = text.indexOf('"') >= 0 && spansLines(text, best.delimiter, sample);
    List<List<String>> titles =
        best.lines.subList(0, best.index).stream().map(line -> trimmed(line.cells())).toList();
    return new Dialect(
        charset.name(),
        best.delimiter,
        titles,
        header,
        options.multiline() || spans || Charsets.isWide(charset));
  }

  /** A line that may be the header. */
  private record Candidate(char delimiter, List<Records.Line> lines, int index, long found) {
    int width() {
      return lines.get(index).cells().size();
    }

    /** 1 if the line has several cells and the next has as many, as under a real header. */
    int followers() {
      return width() > 1
              && index + 1 < lines.size()
              && lines.get(index + 1).cells().size() == width()
          ? 1
          : 0;
    }
  }

  private static Stream<Candidate> candidates(
      String text, char delimiter, Set<String> names, String file) {
    List<Records.Line> lines =
        Records.read(new StringReader(text), delimiter, file)
            .filter(line -> !line.isBlank())
            .limit(LINES_SEARCHED)
            .toList();
    // Of lines that name equally many, only the first can be the header: the others are data.
    Set<Long> seen = new HashSet<>();
    return IntStream.range(0, lines.size())
        .mapToObj(
            i ->
                new Candidate(
                    delimiter,
                    lines,
                    i,
                    lines.get(i).cells().stream()
                        .map(Dialect::key)
                        .distinct()
                        .filter(names::contains)
                        .count()))
        .filter(candidate -> seen.add(2 * candidate.found + (candidate.width() > 1 ? 1 : 0)));
  }

  /** Also refuses a quote that is never closed, which would swallow the rest of the file. */
  private static boolean spansLines(String text, char delimiter, Source.Sample sample) {
    String end = "\u0001end";
    List<Records.Line> spanning =
        Records.read(new StringReader(text + "\n" + end), delimiter, sample.name())
            .filter(Records.Line::spansLines)
            .toList();
    for (Records.Line line : spanning) {
      if (sample.whole() && line.cells().get(line.cells().size() - 1).endsWith(end)) {
        throw new BadInputException(
            "Line "
                + line.number()
                + " of "
                + sample.name()
                + " opens a quote that is never closed.");
      }
    }
    return !spanning.isEmpty();
  }

  /** What two spellings of one column's name have in common. */
  static String key(String name) {
    return Cells.text(name).toLowerCase(Locale.ROOT);
  }

  static List<String> trimmed(List<String> cells) {
    return cells.stream().map(Cells::text).toList();
  }

  String describe() {
    String separator =
        switch (delimiter) {
          case ',' -> "commas";
          case ';' -> "semicolons";
          case '\t' -> "tabs";
          default -> "'" + delimiter + "'";
        };
    return charset
        + (charset.equals(Charsets.WESTERN.name()) ? " (if names look wrong, give --encoding)" : "")
        + ", separated by "
        + separator
        + (titles.isEmpty() ? "" : ", " + titles.size() + " line(s) above the header skipped");
  }

  /**
   * False for a header, a title or a blank row. Trimmed cells that are none of these, nor data, are
   * refused.
   */
  boolean isData(List<String> cells, String where) {
    int width = header.size();
    List<String> filled = withoutTrailingBlanks(cells);
    if (filled.isEmpty()
        || filled.equals(withoutTrailingBlanks(header))
        || titles.stream().anyMatch(title -> filled.equals(withoutTrailingBlanks(title)))) {
      return false;
    }
    if (filled.size() > width || cells.size() < withoutTrailingBlanks(header).size()) {
      throw new BadInputException(
          where
              + " has "
              + cells.size()
              + " cells, but the header has "
              + width
              + ": "
              + Cells.quote(String.join(String.valueOf(delimiter), cells))
              + ". Mend or remove the line; if quoted cells hold line ends, give --multiline.");
    }
    int length = 0;
    for (String cell : cells) {
      length += cell.length();
      if (cell.indexOf('\uFFFD') >= 0) {
        throw new BadInputException(
            where
                + " is not valid "
                + charset
                + ": "
                + Cells.quote(cell)
                + ". Give --encoding, such as windows-1252.");
      }
    }
    if (length > Limits.LINE_CHARACTERS) {
      throw Limits.longLine("The input");
    }
    return true;
  }

  private static List<String> withoutTrailingBlanks(List<String> cells) {
    int end = cells.size();
    while (end > 0 && cells.get(end - 1).isEmpty()) {
      end--;
    }
    return cells.subList(0, end);
  }
}
