package prestoml.export;

import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import prestoml.feature.BagTerm;
import prestoml.feature.Node;
import prestoml.parse.Cells;
import prestoml.parse.Tags;
import prestoml.parse.TokenSource;
import prestoml.util.Text;

/** The sum of each distinct cell's tags or words, which the rows then look up by their cell. */
final class TokenSums {
  private static final String CELL = "cell";

  /** Lists as PostgreSQL and Python print them. */
  private static final String OTHER_LIST = "^[{].*[}]$|^(set)?[(]([\"'].*|np[.].*)?[)]$";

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
    name = table + "_sums";
  }

  /** As {@link Node.Bag}. */
  Sql of(Map<String, Double> values) {
    Sql cell = rows.let(dialect.arrayAsJson(rows.cell(source.column())));
    Sql same = Sql.of("%s.%s = %s", name, CELL, cell);
    Sql count = Sql.joined(name, "n", same);
    return new Sql.Case()
        .when(Sql.of("%s IS NULL", count), values.getOrDefault(Cells.MISSING, 0.0))
        .when(
            Sql.of("%s > %d", count, TokenSource.MOST_TOKENS),
            new SqlCells(rows)
                .refuse(
                    source.column(),
                    cell,
                    "of at most " + TokenSource.MOST_TOKENS + " tags or words"))
        .otherwise(
            Sql.of(
                "COALESCE(%s, 0) * sqrt(LEAST(1, %s / %s))",
                Sql.joined(name, tokens.column(values), same),
                (double) BagTerm.FULL_TOKENS,
                dialect.asDouble(count)));
  }

  /** As {@link Tags#split}. Of the lists in brackets, it reads only JSON. */
  private Sql tags(SqlCells cells, Sql text) {
    Sql.Case tags =
        new Sql.Case()
            .when(dialect.matches(text, "(?s)^\\[.*\\]$"), dialect.jsonAsArray(text))
            .when(
                dialect.matches(text, OTHER_LIST),
                dialect.split(
                    dialect.asText(cells.refuse(source.column(), text, "a list in JSON")), ";"));
    String marks = source.separator().isEmpty() ? Tags.SEPARATORS : source.separator();
    for (String mark :
        marks.substring(0, marks.length() - 1).chars().mapToObj(Character::toString).toList()) {
      tags.when(
          Sql.of("position(%s IN %s) > 0", dialect.literal(mark), text), dialect.split(text, mark));
    }
    return tags.otherwise(dialect.split(text, marks.substring(marks.length() - 1)));
  }

  /** A row for each of the cell's tokens, which is NULL for a missing one. */
  private Sql token(Query distinct) {
    SqlCells cells = new SqlCells(distinct);
    Sql cell = distinct.cell(CELL);
    Sql item =
        source.unit() == TokenSource.Unit.TAGS
            ? distinct.let(dialect.explode(tags(cells, cells.text(cell))))
            : cell;
    Sql text =
        distinct.let(
            Sql.of(
                "NULLIF(%s, %s)",
                cells.level(source.column(), item, false), dialect.literal(Cells.MISSING)));
    Sql token =
        source.unit() == TokenSource.Unit.WORDS
            ? distinct.let(dialect.explode(SqlWords.of(distinct, source.column(), text)))
            : dialect.lower(text);
    return Sql.of("substr(%s, 1, %d)", token, TokenSource.LONGEST_TOKEN);
  }

  /** Its entries in a WITH clause. */
  List<String> definitions() {
    Sql cell = dialect.arrayAsJson(Sql.of("prestoml_rows.%s", dialect.name(source.column())));
    Query distinct =
        new Query(
            dialect,
            name,
            Text.format(
                "(SELECT DISTINCT %s AS %s FROM %s AS prestoml_rows)",
                cell.text(), CELL, rows.table()));
    String each =
        distinct.select(
            List.of(),
            List.of(
                Sql.of("%s AS %s", distinct.cell(CELL), CELL),
                Sql.of("%s AS token", token(distinct))));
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
