package prestoml.parse;

import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.stream.Stream;

/**
 * How a column's cell becomes a set of tokens: its tags, or its words.
 *
 * @param separator of tags, as in {@link Tags#split}
 */
public record TokenSource(String column, Unit unit, String separator)
    implements CellSource, Variable.Nominal {
  /** A cell's further tokens are not read. */
  public static final int MOST_TOKENS = 256;

  /** A longer token is cut to so many characters. */
  public static final int LONGEST_TOKEN = 100;

  /** The tokens of a cell that has none. */
  public static final List<String> NONE = List.of(Cells.MISSING);

  public enum Unit {
    TAGS,
    WORDS,
    /** The whole text, as one token. */
    CELL
  }

  public TokenSource {
    Objects.requireNonNull(column);
    Objects.requireNonNull(unit);
    Objects.requireNonNull(separator);
  }

  public static TokenSource tags(String column, String separator) {
    return new TokenSource(column, Unit.TAGS, separator);
  }

  public static TokenSource cells(String column) {
    return new TokenSource(column, Unit.CELL, "");
  }

  public static TokenSource words(String column) {
    return new TokenSource(column, Unit.WORDS, "");
  }

  @Override
  public String name() {
    return unit == Unit.WORDS ? column + " (words)" : column;
  }

  @Override
  public boolean readsLists() {
    return unit == Unit.TAGS;
  }

  /** The distinct tokens, in lower case and sorted. */
  @Override
  public List<String> value(Object cell) {
    List<String> tokens =
        tokens(cell).map(TokenSource::cut).distinct().limit(MOST_TOKENS).sorted().toList();
    return tokens.isEmpty() ? NONE : tokens;
  }

  private Stream<String> tokens(Object cell) {
    if (unit != Unit.TAGS) {
      String text = Cells.level(cell);
      return text.equals(Cells.MISSING)
          ? Stream.empty()
          : unit == Unit.WORDS ? Words.of(text).stream() : Stream.of(text.toLowerCase(Locale.ROOT));
    }
    return Tags.items(cell).orElseGet(() -> split(Cells.requirePlain(cell, column))).stream()
        .map(tag -> Cells.level(Cells.requirePlain(tag, column)))
        .filter(tag -> !tag.equals(Cells.MISSING))
        .map(tag -> tag.toLowerCase(Locale.ROOT));
  }

  private List<?> split(Object cell) {
    return cell instanceof Number ? List.of(cell) : Tags.split(Cells.text(cell), separator);
  }

  private static String cut(String token) {
    return token.length() <= LONGEST_TOKEN
            || token.codePointCount(0, token.length()) <= LONGEST_TOKEN
        ? token
        : token.substring(0, token.offsetByCodePoints(0, LONGEST_TOKEN));
  }

  @Override
  public List<CellSource> inputs() {
    return List.of(this);
  }

  @Override
  @SuppressWarnings("unchecked")
  public List<String> levels(Object[] values) {
    return (List<String>) values[0];
  }
}
