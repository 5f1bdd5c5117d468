package prestoml.export;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import prestoml.util.Text;

/**
 * A list of VALUES with a row for each key. All the nodes of one variable share it, with a column
 * each.
 */
final class LookupTable {
  static final String KEY = "k";

  private final String name;

  /** By the literal of each key. An absent key's value is NULL. */
  private final List<Map<String, Double>> columns = new ArrayList<>();

  LookupTable(String name) {
    this.name = name;
  }

  String name() {
    return name;
  }

  /** The name of the column that has these values. */
  String column(Map<String, Double> values) {
    if (!columns.contains(values)) {
      columns.add(values);
    }
    return "v" + columns.indexOf(values);
  }

  List<String> columnNames() {
    return IntStream.range(0, columns.size()).mapToObj(i -> "v" + i).toList();
  }

  /** The value of a row's key. */
  Sql at(Sql key, Map<String, Double> values) {
    return key.lookUp(name, KEY, column(values));
  }

  /** Its entry in a WITH clause. */
  String definition(SqlDialect dialect) {
    String rows =
        columns.stream()
            .flatMap(column -> column.keySet().stream())
            .distinct()
            .map(
                key ->
                    columns.stream()
                        .map(
                            column ->
                                column.containsKey(key) ? Sql.number(column.get(key)) : "NULL")
                        .collect(Collectors.joining(", ", "(" + key + ", ", ")")))
            .collect(Collectors.joining(",\n"));
    String typed =
        columnNames().stream()
            .map(own -> dialect.asDouble(own).text() + " AS " + own)
            .collect(Collectors.joining(", "));
    return Text.format(
        "%s AS (SELECT %s, %s FROM (VALUES\n%s) AS list (%s, %s))",
        name, KEY, typed, rows, KEY, String.join(", ", columnNames()));
  }
}
