package prestoml.export;

import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import prestoml.feature.BagTerm;
import prestoml.feature.Node;
import prestoml.parse.Cells;
import prestoml.parse.TokenSource;
import prestoml.util.Text;

/** The sum of each distinct cell's tags, which the rows then look up by their cell. */
final class TagSums {
  private static final String CELL = "cell";

  private final Query rows;
  private final SqlDialect dialect;
  private final TokenSource source;
  private final LookupTable tags;
  private final String name;

  TagSums(Query rows, TokenSource source, LookupTable tags) {
    this.rows = rows;
    this.source = source;
    this.tags = tags;
    dialect = rows.dialect();
    name = tags.name() + "_sums";
  }

  /** Tags that came with a separator in training are text. All others are an array. */
  static boolean areText(TokenSource source) {
    return !source.separator().isEmpty();
  }

  /** As {@link Node.Bag}. {@code values} are by the literal of each tag. */
  Sql of(Map<String, Double> values) {
    Sql cell = rows.cell(source.column());
    SqlCells cells = new SqlCells(rows);
    Sql count = cell.lookUp(name, CELL, "n");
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
    return sum.when(
            Sql.of("%s IS NULL", count), values.getOrDefault(dialect.literal(Cells.MISSING), 0.0))
        .when(
            Sql.of("%s > %d", count, TokenSource.MOST_TOKENS),
            cells.refuse(
                source.column(), cell, "a list of at most " + TokenSource.MOST_TOKENS + " tags"))
        .otherwise(
            Sql.of(
                "COALESCE(%s, 0) * sqrt(LEAST(1, %s / %s))",
                cell.lookUp(name, CELL, tags.column(values)),
                (double) BagTerm.FULL_TOKENS,
                dialect.asDouble(count)));
  }

  /** Its entries in a WITH clause. */
  List<String> definitions() {
    Sql cell = Sql.of("%s", CELL);
    Sql items =
        dialect.explode(
            areText(source) ? dialect.split(dialect.asText(cell), source.separator()) : cell);
    Query each =
        new Query(
            dialect,
            name,
            Text.format(
                "(SELECT %s, %s AS item FROM (SELECT DISTINCT %s AS %s FROM %s) AS cells)",
                CELL, items.text(), dialect.name(source.column()), CELL, rows.table()));
    Sql level = new SqlCells(each).level(each.cell("item"), false);
    Sql tag =
        Sql.of(
            "substr(%s, 1, %d)",
            dialect.lower(Sql.of("NULLIF(%s, %s)", level, dialect.literal(Cells.MISSING))),
            TokenSource.LONGEST_TOKEN);
    String sums =
        tags.columnNames().stream()
            .map(own -> ", sum(" + own + ") AS " + own)
            .collect(Collectors.joining());
    return List.of(
        name
            + "_tags AS ("
            + each.select(
                List.of(),
                List.of(Sql.of("%s AS %s", each.cell(CELL), CELL), Sql.of("%s AS tag", tag)))
            + ")",
        Text.format(
            "%s AS (SELECT %s, count(*) AS n%s\nFROM (SELECT DISTINCT * FROM %s_tags WHERE tag IS NOT NULL) AS tags\nLEFT JOIN %s ON %s = tag GROUP BY %s)",
            name, CELL, sums, name, tags.name(), LookupTable.KEY, CELL));
  }
}
