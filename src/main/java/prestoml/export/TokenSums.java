package prestoml.export;

import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import prestoml.feature.BagTerm;
import prestoml.feature.Node;
import prestoml.parse.Cells;
import prestoml.parse.TokenSource;
import prestoml.util.Text;

/** The sum of each distinct cell's tags or words, which the rows then look up by their cell. */
final class TokenSums {
  private static final String CELL = "cell";

  private final Query rows;
  private final SqlDialect dialect;
  private final TokenSource source;
  private final LookupTable tokens;
  private final String name;

  TokenSums(Query rows, TokenSource source, String table) {
    this.rows = rows;
    this.source = source;
    tokens = new LookupTable(table);
    dialect = rows.dialect();
    name = tokens.name() + "_sums";
  }

  /** Tags that came with a separator in training are text. All others are an array. */
  static boolean areText(TokenSource source) {
    return source.unit() == TokenSource.Unit.TAGS && !source.separator().isEmpty();
  }

  /** As {@link Node.Bag}. */
  Sql of(Map<String, Double> values) {
    Sql cell = rows.cell(source.column());
    SqlCells cells = new SqlCells(rows);
    Sql same = Sql.of("%s.%s = %s", name, CELL, cell);
    Sql count = Sql.joined(name, "n", same);
    Sql.Case sum = new Sql.Case();
    if (areText(source)) {
      sum.when(
          dialect.matches(
              cells.text(cell), "^\\[.*\\]$|^[{].*[}]$|^(set)?[(]([\"'].*|np[.].*)?[)]$"),
          cells.refuse(
              source.column(),
              cell,
              "tags with " + Cells.quote(source.separator()) + " between them"));
    }
    return sum.when(Sql.of("%s IS NULL", count), values.getOrDefault(Cells.MISSING, 0.0))
        .when(
            Sql.of("%s > %d", count, TokenSource.MOST_TOKENS),
            cells.refuse(
                source.column(), cell, "of at most " + TokenSource.MOST_TOKENS + " tags or words"))
        .otherwise(
            Sql.of(
                "COALESCE(%s, 0) * sqrt(LEAST(1, %s / %s))",
                Sql.joined(name, tokens.column(values), same),
                (double) BagTerm.FULL_TOKENS,
                dialect.asDouble(count)));
  }

  /** A row for each of the cell's tokens, which is NULL for a missing one. */
  private Sql token(Query cells) {
    Sql cell = cells.cell(CELL);
    Sql item =
        source.unit() != TokenSource.Unit.TAGS
            ? cell
            : cells.let(
                dialect.explode(
                    areText(source)
                        ? dialect.split(dialect.asText(cell), source.separator())
                        : cell));
    Sql text =
        cells.let(
            Sql.of(
                "NULLIF(%s, %s)",
                new SqlCells(cells).level(item, false), dialect.literal(Cells.MISSING)));
    Sql token =
        source.unit() == TokenSource.Unit.WORDS
            ? cells.let(dialect.explode(SqlWords.of(cells, source.column(), text)))
            : dialect.lower(text);
    return Sql.of("substr(%s, 1, %d)", token, TokenSource.LONGEST_TOKEN);
  }

  /** Its entries in a WITH clause. */
  List<String> definitions() {
    Query cells =
        new Query(
            dialect,
            name,
            Text.format(
                "(SELECT DISTINCT prestoml_rows.%s AS %s FROM %s AS prestoml_rows)",
                dialect.name(source.column()), CELL, rows.table()));
    String each =
        cells.select(
            List.of(),
            List.of(
                Sql.of("%s AS %s", cells.cell(CELL), CELL), Sql.of("%s AS token", token(cells))));
    String sums =
        tokens.columnNames().stream()
            .map(own -> ", sum(" + own + ") AS " + own)
            .collect(Collectors.joining());
    return List.of(
        new ValuesList(tokens, dialect).definition(),
        name + "_tokens AS (" + each + ")",
        Text.format(
            "%s AS (SELECT %s, count(*) AS n%s\nFROM (SELECT DISTINCT * FROM %s_tokens WHERE token IS NOT NULL) AS tokens\nLEFT JOIN %s ON %s = token GROUP BY %s)",
            name, CELL, sums, name, tokens.name(), LookupTable.KEY, CELL));
  }
}
