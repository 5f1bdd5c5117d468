package prestoml.files;

import java.io.Serializable;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import prestoml.parse.Cells;
import prestoml.util.BadInputException;
import prestoml.util.Text;

/**
 * How one delimited file is laid out.
 *
 * @param titles the records to skip beside the header, trimmed
 * @param header the columns' names, trimmed
 * @param remark what was done about the header, for people
 */
record Dialect(
    String charset, Syntax syntax, List<List<String>> titles, List<String> header, String remark)
    implements Serializable {
  private static final String ROW_NAMES = "row.names";
  private static final String DELIMITERS = ",;\t|";

  /** Finds the header as the first line that names the most of the {@code wanted} columns. */
  static Dialect detect(Source.Sample sample, Collection<String> wanted, ReadOptions options) {
    Charset charset = options.charset(sample);
    String text = Charsets.text(sample, charset);
    if (text.lines().anyMatch(line -> line.length() > Limits.LINE_CHARACTERS)) {
      throw Limits.longLine(sample.name());
    }
    String delimiters = options.delimiter().map(String::valueOf).orElse(DELIMITERS);
    HeaderSearch.Candidate best = best(text, delimiters, wanted, options, sample.name());
    if (options.delimiter().isEmpty() && best.width() == 1 && best.found() == 0) {
      HeaderSearch.Candidate spaced = best(text, " ", wanted, options, sample.name());
      best =
          spaced.found() > 0 && (spaced.followers() > 0 || spaced.lacksRowNames()) ? spaced : best;
    }
    if (best.width() > Limits.COLUMNS) {
      throw Limits.manyColumns(sample.name());
    }
    if (!options.columns().isEmpty() && best.found() == 0) {
      throw new BadInputException(
          "--columns has %d {name|names}, but the first line of %s has %d {cell|cells}.",
          options.columns().size(), sample.name(), best.width());
    }
    if (best.found() == 0 && !wanted.isEmpty()) {
      throw HeaderSearch.notFound(
          sample.name(),
          wanted,
          best.cells(),
          "; if its separator is not a comma, semicolon, tab or bar, give --delimiter."
              + (charset.equals(Charsets.WESTERN)
                  ? " It is not UTF-8: if the names look wrong, give --encoding, such as shift_jis or windows-1251."
                  : ""));
    }
    List<List<String>> titles = new ArrayList<>(best.titles());
    List<String> header =
        new ArrayList<>(options.columns().isEmpty() ? best.cells() : options.columns());
    String remark =
        titles.isEmpty()
            ? ""
            : Text.format(", %d {line|lines} above the header skipped", titles.size());
    if (options.columns().isEmpty() && best.lacksRowNames() && hasRowNames(best, text)) {
      titles.add(best.cells());
      header.add(0, ROW_NAMES);
      remark += ", with the rows' names first";
    }
    char delimiter = best.delimiter();
    for (Records.Line line : best.lines().subList(best.index() + 1, best.lines().size())) {
      // Google Analytics names its total in a cell past the last column.
      List<String> cells = trimmed(line.cells());
      if (cells.size() == header.size() + 1
          && cells.get(0).isEmpty()
          && cells.get(header.size()).matches("(?iU).*(total|gesamt|summe|totaal).*")) {
        titles.add(cells);
        remark += ", the total on line " + line.number() + " skipped";
      }
    }
    if (sample.whole()) {
      List<Records.Line> footers = Footers.of(text, delimiter, header.size());
      footers.forEach(line -> titles.add(trimmed(line.cells())));
      remark += Footers.remark(footers);
    }
    Syntax syntax =
        new QuoteSearch(delimiter, header.size(), sample.name())
            .detect(text, sample.whole(), options);
    return new Dialect(charset.name(), syntax, titles, header, remark);
  }

  char delimiter() {
    return syntax.delimiter();
  }

  /** With --columns, the first line is best under the delimiter that gives it as many cells. */
  private static HeaderSearch.Candidate best(
      String text, String delimiters, Collection<String> wanted, ReadOptions options, String file) {
    List<HeaderSearch.Candidate> all = new ArrayList<>();
    for (int i = 0; i < delimiters.length(); i++) {
      char delimiter = delimiters.charAt(i);
      List<Records.Line> lines =
          Records.of(text, Syntax.usual(delimiter))
              .filter(line -> !line.isBlank())
              .limit(HeaderSearch.LINES_SEARCHED)
              .toList();
      if (options.columns().isEmpty()) {
        all.addAll(HeaderSearch.candidates(lines, delimiter, wanted).toList());
      } else if (!lines.isEmpty()) {
        boolean fits = lines.get(0).cells().size() == options.columns().size();
        all.add(new HeaderSearch.Candidate(delimiter, lines, 0, fits ? 1 : 0));
      }
    }
    return all.stream()
        .max(HeaderSearch.BEST)
        .orElseThrow(() -> new BadInputException(file + " is empty."));
  }

  /**
   * Names are quoted or count upward. Other first cells may be half of a number with a decimal
   * comma.
   */
  private static boolean hasRowNames(HeaderSearch.Candidate header, String text) {
    List<String> names =
        header.lines().stream().skip(header.index() + 1L).map(line -> line.cells().get(0)).toList();
    return text.contains("\n\"" + names.get(0) + "\"")
        || (header.delimiter() != ','
            && header.lines().stream().noneMatch(Records.Line::spansLines))
        || IntStream.range(0, names.size())
            .allMatch(i -> names.get(i).equals(String.valueOf(i + 1)));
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
        switch (delimiter()) {
          case ',' -> "commas";
          case ';' -> "semicolons";
          case '\t' -> "tabs";
          case ' ' -> "spaces";
          default -> "'" + delimiter() + "'";
        };
    String advice =
        charset.equals(Charsets.WESTERN.name()) ? " (if names look wrong, give --encoding)" : "";
    return charset + advice + ", separated by " + separator + remark;
  }

  /**
   * False for a header, a title or a blank row. Trimmed cells that are none of these, nor data, are
   * refused.
   */
  boolean isData(List<String> cells, String where) {
    int width = header.size();
    List<String> filled = withoutTrailingBlanks(cells);
    if (filled.isEmpty()
        || isHeader(cells)
        || titles.stream().anyMatch(title -> filled.equals(withoutTrailingBlanks(title)))) {
      return false;
    }
    if (filled.size() > width || cells.size() < withoutTrailingBlanks(header).size()) {
      throw new BadInputException(
          "%s has %d {cell|cells}, but the header has %s: %s. Mend or remove the line; if quoted cells hold line ends, give --multiline.",
          where, cells.size(), width, Cells.quote(String.join(String.valueOf(delimiter()), cells)));
    }
    int length = 0;
    for (String cell : cells) {
      length += cell.length();
      if (cell.indexOf('\uFFFD') >= 0) {
        throw new BadInputException(
            "%s is not valid %s: %s. Give --encoding, such as windows-1252.",
            where, charset, Cells.quote(cell));
      }
    }
    if (length > Limits.LINE_CHARACTERS) {
      throw Limits.longLine("The input");
    }
    return true;
  }

  boolean isHeader(List<String> cells) {
    return withoutTrailingBlanks(cells).equals(withoutTrailingBlanks(header));
  }

  private static List<String> withoutTrailingBlanks(List<String> cells) {
    int end = cells.size();
    while (end > 0 && cells.get(end - 1).isEmpty()) {
      end--;
    }
    return cells.subList(0, end);
  }
}
