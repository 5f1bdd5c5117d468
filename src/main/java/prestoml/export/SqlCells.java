package prestoml.export;

import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import prestoml.feature.CategoryTerm;
import prestoml.feature.LevelIndex;
import prestoml.parse.Cells;
import prestoml.parse.NumberSource;

/**
 * Reads typed cells as {@link Cells} does. A spelling that it does not know ends the query, and is
 * never guessed.
 */
final class SqlCells {
  static final String NUMBER = "^[-+]?([0-9]+[.]?[0-9]*|[.][0-9]+)([eE][-+]?[0-9]{1,3})?$";

  private static final String PADDING =
      "[\\x{0001}-\\x{0020}\\x{00A0}\\x{1680}\\x{2000}-\\x{200B}\\x{2028}\\x{2029}\\x{202F}\\x{205F}\\x{3000}\\x{FEFF}]+";

  /** As Java prints a double, up to what a decimal holds. */
  private static final String EXPONENT = "^-?[1-9][.][0-9]{1,16}E1?[0-9]$";

  private final Query query;
  private final SqlDialect dialect;

  SqlCells(Query query) {
    this.query = query;
    dialect = query.dialect();
  }

  /** As {@link Cells#text}. Most cells are plain ASCII, and need no change. */
  Sql text(Sql cell) {
    Sql raw = query.let(Sql.of("COALESCE(%s, '')", dialect.asText(cell)));
    return query.let(
        new Sql.Case()
            .when(
                dialect.matches(raw, "[^ -~]|^ | $"),
                dialect.composed(dialect.replaced(raw, "^" + PADDING + "|" + PADDING + "$", "")))
            .otherwise(raw));
  }

  Sql isMissingNumber(Sql text) {
    return dialect.isIn(Sql.of("lower(%s)", text), Cells.NO_NUMBER);
  }

  Sql refuse(String column, Sql text, String wanted) {
    return dialect.fail(
        "Column " + Cells.quote(column) + " holds '", text, "', which is not " + wanted + ".");
  }

  private Sql isOfFractions(Sql cell) {
    return dialect.matches(dialect.typeOf(cell), "^(real|float|double|decimal|numeric)");
  }

  /** NULL if it is missing. It is read from its text, since a float counts as it prints. */
  Sql number(NumberSource source) {
    Sql cell =
        source.readsVectors()
            ? query.let(entry(source.column(), source.vectorSize(), source.entry()))
            : query.cell(source.column());
    Sql text = text(cell);
    Sql plain = dialect.matches(text, NUMBER);
    Sql.Case number = new Sql.Case();
    if (source.decimalComma()) {
      number.when(
          dialect.matches(text, "^-?[0-9]+(,[0-9]+)?$"),
          dialect.asDouble(Sql.of("replace(%s, ',', '.')", text)));
      plain = Sql.of("%s AND %s", plain, isOfFractions(cell));
    }
    Sql word = Sql.of("lower(%s)", text);
    return query.let(
        number
            .when(plain, dialect.asDouble(text))
            .when(isMissingNumber(text), "NULL")
            .when(dialect.isIn(word, List.of("true", "t", "yes", "y")), 1.0)
            .when(dialect.isIn(word, List.of("false", "f", "no", "n")), 0.0)
            .otherwise(refuse(source.column(), text, "a plain number")));
  }

  /** One entry of an array of so many numbers. */
  Sql entry(String column, int size, int index) {
    Sql array = query.cell(column);
    Sql checked =
        query.let(
            new Sql.Case()
                .when(Sql.of("%s IS NULL OR %s = %d", array, dialect.length(array), size), 1.0)
                .otherwise(refuse(column, array, "an array of " + size + " numbers")));
    return Sql.of("%s * %s", checked, dialect.asDouble(dialect.element(array, index)));
  }

  /** As {@link Cells#level}; if it is {@code literal}, only an empty cell is missing. */
  Sql level(String column, Sql cell, boolean literal) {
    Sql text = text(cell);
    return query.let(
        new Sql.Case()
            .when(
                dialect.isIn(Sql.of("lower(%s)", text), literal ? Set.of("") : Cells.NOTHING),
                dialect.literal(Cells.MISSING))
            .when(Sql.of("NOT %s", dialect.matches(text, "^-?[0-9]+[-.eE]|^-0$")), text)
            // Each engine prints one in its own way.
            .when(
                dialect.matches(dialect.typeOf(cell), "^timestamp"),
                dialect.asText(
                    refuse(column, text, "text, though the model reads it as a category")))
            .when(
                Sql.of("NOT %s", isOfFractions(cell)),
                new Sql.Case()
                    .when(dialect.matches(text, "^-?[0-9]+[.]0+$"), withoutZeros(text))
                    .otherwise(text))
            .when(Sql.of("%s = 0", dialect.asDouble(text)), "'0'")
            .otherwise(inFull(text)));
  }

  private Sql withoutZeros(Sql decimal) {
    return dialect.replaced(decimal, "[.]?0*$", "");
  }

  /** Without an exponent or needless zeros. */
  private Sql inFull(Sql number) {
    return new Sql.Case()
        .when(
            dialect.matches(number, "[eE]"),
            withoutZeros(dialect.asText(Sql.of("CAST(%s AS DECIMAL(38, 18))", number))))
        .otherwise(withoutZeros(number));
  }

  /** As {@link CategoryTerm#levels}, for a category that is no time. */
  Sql level(CategoryTerm category) {
    LevelIndex index = category.index();
    String column = category.source().column();
    Sql level = level(column, query.cell(column), category.source().literal());
    if (category.source().ignoreCase()) {
      level = query.let(dialect.lower(dialect.upper(level, index.levels())));
    }
    return padded(respelled(level, index), index.width());
  }

  /** A level that has been through a boolean or a double. */
  private Sql respelled(Sql level, LevelIndex index) {
    Sql.Case spelling = new Sql.Case();
    Pattern odd = Pattern.compile("(?i:true|false)|" + EXPONENT);
    List<String> own = index.levels().stream().filter(odd.asMatchPredicate()).toList();
    if (!own.isEmpty()) {
      spelling.when(dialect.isIn(level, own), level);
    }
    for (String flag : List.of("true", "false")) {
      if (index.position(flag) >= 0) {
        spelling.when(
            Sql.of("lower(%s) = '%s'", level, flag), dialect.literal(index.spelling(flag)));
      }
    }
    if (index.levels().stream().anyMatch(Pattern.compile(NUMBER).asMatchPredicate())) {
      spelling.when(dialect.matches(level, EXPONENT), inFull(level));
    }
    Sql spelled = spelling.otherwise(level);
    return spelled.equals(level) ? level : query.let(spelled);
  }

  /** As {@link LevelIndex#width} has it. */
  private Sql padded(Sql level, int width) {
    if (width < 0) {
      return level;
    }
    Sql digits = dialect.matches(level, "^[0-9]+$");
    return query.let(
        (width == 0
                ? new Sql.Case().when(digits, dialect.group(level, "^0*([1-9][0-9]*|0)$"))
                : new Sql.Case()
                    .when(
                        Sql.of("length(%s) < %d AND %s", level, width, digits),
                        Sql.of("lpad(%s, %d, '0')", level, width)))
            .otherwise(level));
  }
}
