package prestoml.export;

import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import prestoml.parse.Cells;
import prestoml.util.BadInputException;
import prestoml.util.Text;

/**
 * All that differs between the engines. Users' text enters a query only through {@link #name} and
 * {@link #literal}.
 */
public enum SqlDialect {
  DUCKDB("DuckDB", "VARCHAR", "DOUBLE"),
  POSTGRES("PostgreSQL", "TEXT", "DOUBLE PRECISION"),
  SPARK("Spark SQL", "STRING", "DOUBLE");

  private static final int MOST_POSTGRES_COLUMNS = 1664;
  private static final int LONGEST_POSTGRES_NAME = 63;

  /** A part of a table's name: in double quotes, in backticks or bare. */
  private static final Pattern PART =
      Pattern.compile("\\G(?:\"((?:[^\"]|\"\")++)\"|`((?:[^`]|``)++)`|([^.]++))(?:\\.(?!\\z)|\\z)");

  private final String title;
  private final String textType;
  private final String doubleType;

  SqlDialect(String title, String textType, String doubleType) {
    this.title = title;
    this.textType = textType;
    this.doubleType = doubleType;
  }

  /** From duckdb, postgres or spark, in any case. */
  public static SqlDialect named(String name) {
    return Stream.of(values())
        .filter(own -> own.name().equalsIgnoreCase(name))
        .findFirst()
        .orElseThrow(
            () ->
                new BadInputException(
                    "The SQL dialect must be duckdb, postgres or spark, not %s.",
                    Cells.quote(name)));
  }

  String title() {
    return title;
  }

  /** A quoted identifier. */
  String name(String name) {
    // Spark replaces ${...} before it parses, and a name has no escapes.
    if (name.isEmpty() || name.indexOf(0) >= 0 || (this == SPARK && name.contains("${"))) {
      throw new BadInputException(
          "%s cannot hold the name %s in a query. Rename it.", title, Cells.quote(name));
    }
    String quote = this == SPARK ? "`" : "\"";
    return quote + name.replace(quote, quote + quote) + quote;
  }

  /** The same for a new column, whose name PostgreSQL might cut short. */
  String outputName(String name) {
    if (this == POSTGRES && name.getBytes(StandardCharsets.UTF_8).length > LONGEST_POSTGRES_NAME) {
      throw new BadInputException(
          "PostgreSQL limits a name to %d bytes, and %s is longer. Rename the stage.",
          LONGEST_POSTGRES_NAME, Cells.quote(name));
    }
    return name(name);
  }

  /** Dots part a schema from a table, unless they are quoted. */
  String tableName(String table) {
    List<MatchResult> parts = PART.matcher(table).results().toList();
    if (parts.isEmpty() || parts.get(parts.size() - 1).end() < table.length()) {
      throw new BadInputException(
          "%s is not a table's name, as visits and shop.visits are.", Cells.quote(table));
    }
    return parts.stream()
        .map(
            part ->
                part.group(1) != null
                    ? part.group(1).replace("\"\"", "\"")
                    : part.group(2) != null ? part.group(2).replace("``", "`") : part.group(3))
        .map(this::name)
        .collect(Collectors.joining("."));
  }

  void requireWidth(int columns) {
    if (this == POSTGRES && columns > MOST_POSTGRES_COLUMNS) {
      throw new BadInputException(
          "PostgreSQL limits a SELECT to %,d columns, and this model needs one of %,d. Train it on fewer columns.",
          MOST_POSTGRES_COLUMNS, columns);
    }
  }

  /** Whether a cell can hold this text. */
  boolean holds(String text) {
    return this != POSTGRES || text.indexOf(0) < 0;
  }

  /** Text on one line. */
  String literal(String text) {
    StringBuilder out = new StringBuilder();
    text.codePoints().forEach(c -> out.append(escaped(c)));
    // Only after an E does PostgreSQL read a backslash alike under every setting.
    return this == POSTGRES && out.indexOf("\\") >= 0
        ? "E'" + out + "'"
        : this == DUCKDB && text.chars().anyMatch(Character::isISOControl)
            ? "concat('" + out + "')"
            : "'" + out + "'";
  }

  private String escaped(int c) {
    if (Character.isISOControl(c) || (this == SPARK && c == '$')) {
      return Text.format(this == DUCKDB ? "', chr(%d), '" : "\\u%04x", c);
    }
    return c == '\''
        ? (this == SPARK ? "\\'" : "''")
        : c == '\\' && this != DUCKDB ? "\\\\" : Character.toString(c);
  }

  Sql isIn(Sql text, Collection<String> words) {
    return Sql.of(
        "%s IN (%s)",
        text, words.stream().sorted().map(this::literal).collect(Collectors.joining(", ")));
  }

  /** Under a collation that compares bytes. */
  Sql asText(Object value) {
    return Sql.of(
        this != SPARK ? "(CAST(%s AS %s) COLLATE \"C\")" : "CAST(%s AS %s)", value, textType);
  }

  Sql asDouble(Object value) {
    return Sql.of("CAST(%s AS %s)", value, doubleType);
  }

  /** In lower case. */
  Sql typeOf(Sql cell) {
    return Sql.of(this == POSTGRES ? "CAST(pg_typeof(%s) AS TEXT)" : "lower(typeof(%s))", cell);
  }

  /** Ends the query with this message about a row, in place of a number. */
  Sql fail(String before, Sql cell, String after) {
    Sql message =
        Sql.of("%s || COALESCE(%s, 'NULL') || %s", literal(before), asText(cell), literal(after));
    return switch (this) {
      case DUCKDB -> asDouble(Sql.of("error(%s)", message));
      case POSTGRES -> asDouble(message);
      case SPARK -> asDouble(Sql.of("raise_error(%s)", message));
    };
  }

  /** Whether the pattern is found in the text. */
  Sql matches(Sql text, String pattern) {
    return Sql.of(
        switch (this) {
          case DUCKDB -> "regexp_matches(%s, %s)";
          case POSTGRES -> "(%s ~ %s)";
          case SPARK -> "(%s RLIKE %s)";
        },
        text,
        pattern(pattern));
  }

  /** The pattern's first group, or the empty text. */
  Sql group(Sql text, String pattern) {
    return Sql.of(
        this == POSTGRES ? "COALESCE(substring(%s FROM %s), '')" : "regexp_extract(%s, %s, 1)",
        text,
        pattern(pattern));
  }

  /** An array of all the pattern's matches. It has no groups. */
  Sql allMatches(Sql text, String pattern) {
    return Sql.of(
        this == POSTGRES
            ? "ARRAY(SELECT (regexp_matches(%s, %s, 'g'))[1])"
            : "regexp_extract_all(%s, %s, 0)",
        text,
        pattern(pattern));
  }

  /** With every match of the pattern replaced. $1 stands for its first group. */
  Sql replaced(Sql text, String pattern, String replacement) {
    return this == SPARK
        ? Sql.of("regexp_replace(%s, %s, %s)", text, pattern(pattern), literal(replacement))
        : Sql.of(
            "regexp_replace(%s, %s, %s, 'g')",
            text, pattern(pattern), literal(replacement.replace('$', '\\')));
  }

  /** Patterns give a character's code as Java's do, with four digits in braces. */
  private String pattern(String pattern) {
    return literal(this == POSTGRES ? pattern.replaceAll("\\\\x\\{(\\w{4})}", "\\\\u$1") : pattern);
  }

  /** Spark has no function for Unicode's composed form. */
  boolean composes() {
    return this != SPARK;
  }

  Sql composed(Sql text) {
    return composes() ? Sql.of(this == DUCKDB ? "nfc_normalize(%s)" : "normalize(%s)", text) : text;
  }

  /** As Java's root locale has it. DuckDB maps one letter at a time, which misses two rules. */
  Sql lower(Sql text) {
    return Sql.of(
        switch (this) {
          case DUCKDB ->
              "lower(regexp_replace(replace(%s, '\u0130', 'i\u0307'), '([\\p{Lu}\\p{Ll}]\\p{Mn}*)\u03a3($|[^\\p{Lu}\\p{Ll}])', '\\1\u03c2\\2', 'g'))";
          case POSTGRES -> "(lower(%s COLLATE \"und-x-icu\") COLLATE \"C\")";
          case SPARK -> "lower(%s)";
        },
        text);
  }

  /**
   * The same. In DuckDB, the letters whose capitals are longer are replaced first, if they would
   * matter to these levels.
   */
  Sql upper(Sql text, Collection<String> levels) {
    if (this != DUCKDB) {
      // Spark would drop an upper that stands right within a lower.
      return Sql.of(
          this == POSTGRES
              ? "(upper(%s COLLATE \"und-x-icu\") COLLATE \"C\")"
              : "substr(upper(%s), 1)",
          text);
    }
    String all = String.join(" ", levels).toUpperCase(Locale.ROOT);
    Sql expanded = text;
    for (char c = 0; c < Character.MAX_VALUE; c++) {
      String capitals = String.valueOf(c).toUpperCase(Locale.ROOT);
      if (capitals.length() > 1 && all.contains(capitals)) {
        expanded = Sql.of("replace(%s, '%s', '%s')", expanded, c, capitals);
      }
    }
    return Sql.of("upper(%s)", expanded);
  }

  /** To the nearest whole number, and from a half to the even one. */
  Sql rint(Sql number) {
    return Sql.of(
        switch (this) {
          case DUCKDB -> "round_even(%s, 0)";
          case POSTGRES -> "round(%s)";
          case SPARK -> "rint(%s)";
        },
        number);
  }

  /** The days since 1970 of text such as 2025-01-31. */
  Sql epochDay(Sql date) {
    return asDouble(
        Sql.of(
            this == SPARK ? "unix_date(CAST(%s AS DATE))" : "CAST(%s AS DATE) - DATE '1970-01-01'",
            date));
  }

  /**
   * The microseconds since 1970 of a cell whose type is an instant; else NULL. Its text would
   * depend on the session's zone.
   */
  Sql instant(Sql cell) {
    return asDouble(
        Sql.of(
            switch (this) {
              case DUCKDB ->
                  "CASE WHEN %s = 'timestamp with time zone' THEN epoch_us(CAST(CAST(%s AS VARCHAR) AS TIMESTAMPTZ)) END";
              case POSTGRES ->
                  "CASE WHEN %s = 'timestamp with time zone' THEN 1000000 * extract(epoch FROM CAST(CAST(%s AS TEXT) AS TIMESTAMPTZ)) END";
              case SPARK ->
                  "CASE WHEN %s = 'timestamp' THEN unix_micros(CAST(%s AS TIMESTAMP)) END";
            },
            typeOf(cell),
            cell));
  }

  /** A cell as text, with an array as JSON. */
  Sql arrayAsJson(Sql cell) {
    Sql json =
        Sql.of(
            this == SPARK
                ? "substr(to_json(array(%1$s)), 2, length(to_json(array(%1$s))) - 2)"
                : "to_json(%s)",
            cell);
    return new Sql.Case()
        .when(matches(typeOf(cell), "^array|]$"), asText(json))
        .otherwise(asText(cell));
  }

  /** The items of a JSON list, as an array of texts. Any other text ends the query. */
  Sql jsonAsArray(Sql text) {
    return Sql.of(
        switch (this) {
          case DUCKDB -> "from_json(%s, '[\"VARCHAR\"]')";
          case POSTGRES -> "ARRAY(SELECT json_array_elements_text(CAST(%s AS JSON)))";
          case SPARK -> "from_json(%s, 'array<string>', map('mode', 'FAILFAST'))";
        },
        text);
  }

  Sql length(Sql array) {
    return Sql.of(this == DUCKDB ? "len(%s)" : "cardinality(%s)", array);
  }

  /** Counted from 0. */
  Sql element(Sql array, Object index) {
    return Sql.of(this == SPARK ? "%s[%s]" : "%s[1 + %s]", array, index);
  }

  /** A row for each element. */
  Sql explode(Sql array) {
    return Sql.of(this == SPARK ? "explode(%s)" : "unnest(%s)", array);
  }

  /** At a separator of one character. */
  Sql split(Sql text, String separator) {
    return this == SPARK
        ? Sql.of("split(%s, %s)", text, literal(Text.format("\\x{%x}", separator.codePointAt(0))))
        : Sql.of("string_to_array(%s, %s)", text, literal(separator));
  }

  /** How many of the rising {@code bounds} lie at or below x, which is not NULL. */
  Sql search(Sql x, double[] bounds) {
    // Spark cannot compile many long CASEs.
    return this == SPARK && bounds.length > 0
        ? Sql.of("size(filter(%s, bound -> bound <= %s))", array(bounds), x)
        : search(x, bounds, 0, bounds.length);
  }

  private static Sql search(Sql x, double[] bounds, int least, int most) {
    int middle = (least + most) / 2;
    return least == most
        ? Sql.of("%d", least)
        : Sql.of(
            "CASE WHEN %s < %s THEN %s ELSE %s END",
            x,
            bounds[middle],
            search(x, bounds, least, middle),
            search(x, bounds, middle + 1, most));
  }

  Sql array(double[] numbers) {
    return Sql.of(
        this == SPARK ? "array(%s)" : "(ARRAY[%s])",
        Arrays.stream(numbers).mapToObj(Sql::number).collect(Collectors.joining(", ")));
  }

  /** An array of these numbers in falling order. */
  Sql sorted(List<Sql> numbers) {
    return Sql.of(
        switch (this) {
          case DUCKDB -> "list_sort([%s], 'DESC')";
          case POSTGRES -> "ARRAY(SELECT unnest(ARRAY[%s]) ORDER BY 1 DESC)";
          case SPARK -> "sort_array(array(%s), false)";
        },
        Sql.join(", ", numbers));
  }

  /**
   * DuckDB and Spark take minutes and gigabytes to parse a million numbers, and seconds to split
   * them from a text.
   */
  boolean prefersPackedLists() {
    return this != POSTGRES;
  }

  /**
   * The same value, in a form that keeps its step out of Spark's whole-stage code generation. That
   * puts all of a query in one method, and logs an error when it is too long.
   */
  Sql compiledApart(Sql value) {
    return this == SPARK && !value.text().startsWith("explode(")
        ? Sql.of("array_sort(array(%s))[0]", value)
        : value;
  }

  Sql wholeRow(String table) {
    return Sql.of(this == SPARK ? "struct(%s.*)" : "%s", table);
  }

  Sql fields(Sql row) {
    return Sql.of(this == POSTGRES ? "(%s).*" : "%s.*", row);
  }

  /**
   * Changes no row. Without it, Spark scores a local table while it plans, and parses each constant
   * again for every row.
   */
  String afterTable() {
    return this == SPARK ? " LATERAL VIEW explode(array(0)) prestoml_once AS prestoml_zero" : "";
  }

  /** Ends a step. Without it, PostgreSQL would copy each column's definition to every use. */
  String fence() {
    return this == POSTGRES ? "\nOFFSET 0" : "";
  }
}
