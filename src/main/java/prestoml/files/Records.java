package prestoml.files;

import com.univocity.parsers.common.TextParsingException;
import com.univocity.parsers.csv.CsvParser;
import com.univocity.parsers.csv.CsvParserSettings;
import java.io.IOException;
import java.io.Reader;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.stream.Stream;
import prestoml.parse.Cells;
import prestoml.util.BadInputException;

/**
 * Reads delimited text with the parser that Spark uses, for detection, messages and unusual lines.
 */
final class Records {
  private Records() {}

  /** A record, and the number of the line that it starts on. */
  record Line(long number, List<String> cells) {
    boolean isBlank() {
      return cells.stream().allMatch(cell -> Cells.text(cell).isEmpty());
    }

    boolean spansLines() {
      return cells.stream().anyMatch(cell -> cell.indexOf('\n') >= 0);
    }
  }

  /** The records, lazily. Every kind of line end, and any mixture, reads as one. */
  static Stream<Line> read(Reader text, char delimiter, String name) {
    CsvParser parser = parser(delimiter, false);
    Supplier<Line> next =
        new Supplier<>() {
          private long number = 1;

          @Override
          public Line get() {
            try {
              if (number == 1) {
                parser.beginParsing(withLineFeeds(text));
              }
              String[] cells = parser.parseNext();
              if (cells == null) {
                return null;
              }
              Line line = new Line(number, List.of(cells));
              number +=
                  1
                      + Arrays.stream(cells)
                          .flatMapToInt(String::chars)
                          .filter(c -> c == '\n')
                          .count();
              return line;
            } catch (TextParsingException e) {
              throw tooLarge(e, name);
            }
          }
        };
    return Stream.iterate(next.get(), Objects::nonNull, unused -> next.get());
  }

  static CsvParser parser(char delimiter, boolean padded) {
    CsvParserSettings settings = new CsvParserSettings();
    settings.trimValues(!padded);
    settings.getFormat().setDelimiter(delimiter);
    settings.getFormat().setLineSeparator("\n");
    settings.setCommentProcessingEnabled(false);
    settings.setSkipEmptyLines(false);
    settings.setNullValue("");
    settings.setEmptyValue("");
    settings.setMaxColumns(Limits.COLUMNS + 1);
    settings.setMaxCharsPerColumn(Limits.LINE_CHARACTERS);
    settings.setInputBufferSize(1 << 14);
    settings.setReadInputOnSeparateThread(false);
    return new CsvParser(settings);
  }

  /** The cells of one line. */
  static List<String> cells(CsvParser parser, String line) {
    try {
      String[] cells = parser.parseLine(line);
      return cells == null ? List.of() : List.of(cells);
    } catch (TextParsingException e) {
      throw tooLarge(e, "The input");
    }
  }

  private static BadInputException tooLarge(TextParsingException failure, String name) {
    return failure.getColumnIndex() > Limits.COLUMNS
        ? Limits.manyColumns(name)
        : Limits.longLine(name);
  }

  private static Reader withLineFeeds(Reader text) {
    // Reading character by character, LineNumberReader turns every line end into a line feed.
    return new java.io.LineNumberReader(text) {
      @Override
      public int read(char[] buffer, int offset, int length) throws IOException {
        int count = 0;
        for (int c; count < length && (c = read()) >= 0; count++) {
          buffer[offset + count] = (char) c;
        }
        return count == 0 ? -1 : count;
      }
    };
  }
}
