package prestoml.files;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import prestoml.parse.Cells;
import prestoml.util.BadInputException;

/**
 * Finds how a file quotes its cells.
 *
 * @param width the header's number of cells
 */
record QuoteSearch(char delimiter, int width, String file) {
  /**
   * Where no number tells, a stray quote that took rows in would leave so many delimiters, each
   * just where a row has one.
   */
  private static final int TELLING_DELIMITERS = 8;

  /** So many cells with line ends, and no stray quote, are no accident. */
  private static final int HABIT = 5;

  /** A sample's records under one way of quoting, and how many of them speak against that. */
  private record Reading(
      Syntax.Quoting quoting,
      List<Records.Line> spanning,
      long misfits,
      long oddities,
      Optional<Records.Line> unclosed) {}

  /** Refuses a quote that is never closed, and one that may or may not have taken rows in. */
  Syntax detect(String text, boolean whole, ReadOptions options) {
    boolean padded = options.scoring() && delimiter != ' ';
    if (text.indexOf('"') < 0) {
      return new Syntax(delimiter, Syntax.Quoting.DOUBLED, options.multiline(), padded);
    }
    Reading best = read(text, Syntax.Quoting.DOUBLED);
    if (best.oddities > 0 || best.misfits > 0) {
      // Commas and semicolons are too common in text for a writer to do without quotes.
      boolean mayLack =
          "\t|".indexOf(delimiter) >= 0
              && !options.multiline()
              && !text.stripLeading().startsWith("\"");
      best =
          Stream.concat(
                  Stream.of(best, read(text, Syntax.Quoting.BACKSLASH)),
                  Stream.of(Syntax.Quoting.NONE)
                      .filter(unused -> mayLack)
                      .map(none -> read(text, none)))
              .min(Comparator.comparingLong(Reading::misfits).thenComparingLong(Reading::oddities))
              .orElseThrow();
    }
    if (whole && best.unclosed.isPresent()) {
      throw new BadInputException(
          "Line %s of %s opens a quote that is never closed.", best.unclosed.get().number(), file);
    }
    Syntax syntax =
        new Syntax(
            delimiter, best.quoting, options.multiline() || !best.spanning.isEmpty(), padded);
    boolean habit = best.spanning.size() >= HABIT && best.oddities == 0;
    if (syntax.multiline()
        && !options.multiline()
        && !habit
        && best.spanning.stream().allMatch(line -> looksLikeRows(line, syntax))) {
      throw ambiguous(best.spanning.get(0));
    }
    return syntax;
  }

  private Reading read(String text, Syntax.Quoting quoting) {
    List<Records.Line> lines =
        Records.of(text, new Syntax(delimiter, quoting, true, false))
            .filter(line -> !line.isBlank())
            .toList();
    Predicate<Records.Line> odd =
        quoting == Syntax.Quoting.NONE
            ? line -> line.cells().stream().anyMatch(cell -> cell.matches("\".*\""))
            : line -> line.quotes() != Records.Quotes.REGULAR;
    return new Reading(
        quoting,
        lines.stream().filter(Records.Line::spansLines).toList(),
        lines.stream().filter(line -> line.cells().size() != width).count(),
        lines.stream().filter(odd).count(),
        lines.stream().filter(line -> line.quotes() == Records.Quotes.NEVER_CLOSED).findFirst());
  }

  /** Whether nearly each of a record's lines would do as a row by itself. */
  private boolean looksLikeRows(Records.Line record, Syntax syntax) {
    List<String> lines = record.lines().stream().filter(line -> !line.isBlank()).toList();
    return width > 1
        && 10
                * lines.stream()
                    .filter(
                        line -> isLike(record, Records.ofLine(line, syntax.singleLine()).cells()))
                    .count()
            >= 9L * lines.size();
  }

  /** Whether the cells are as many as a row's, and not all words where the record has numbers. */
  private boolean isLike(Records.Line record, List<String> cells) {
    return cells.size() == width
        && (numbers(record).findAny().isEmpty()
            || numbers(record)
                .anyMatch(i -> isNumber(cells.get(i)) || Cells.isMissingNumber(cells.get(i))));
  }

  private IntStream numbers(Records.Line record) {
    return IntStream.range(0, Math.min(width, record.cells().size()))
        .filter(i -> isNumber(record.cells().get(i)));
  }

  private static boolean isNumber(String cell) {
    return !Double.isNaN(Cells.number(cell, false)) || !Double.isNaN(Cells.number(cell, true));
  }

  /**
   * Refuses a record that is too like several rows, even in a file whose cells do hold line ends.
   */
  void check(Records.Line record, Syntax syntax) {
    if (record.spansLines()
        && ((record.lines().size() - 1L) * (width - 1) >= TELLING_DELIMITERS
            || numbers(record).findAny().isPresent())
        && looksLikeRows(record, syntax)) {
      throw ambiguous(record);
    }
  }

  private BadInputException ambiguous(Records.Line record) {
    return new BadInputException(
        "Line %s of %s opens a quote that closes on line %s, but each of those lines also reads as a row. If they are one row, give --multiline. If not, remove the quote.",
        record.number(), file, record.number() + record.lines().size() - 1);
  }
}
