package prestoml.export;

import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import prestoml.util.Json;

/**
 * A row for each key. All the nodes of one variable share it, with a column each. Its keys are all
 * text, or all positions.
 */
final class LookupTable {
  static final String KEY = "k";

  private static final int KEYS_IN_MAP = 8;

  private final String name;
  private final List<Map<?, Double>> columns = new ArrayList<>();

  LookupTable(String name) {
    this.name = name;
  }

  String name() {
    return name;
  }

  /** The position of the column that has these values, which is added if it is new. */
  int position(Map<?, Double> values) {
    if (!columns.contains(values)) {
      columns.add(values);
    }
    return columns.indexOf(values);
  }

  /** The same column's name. */
  String column(Map<?, Double> values) {
    return "v" + position(values);
  }

  List<String> columnNames() {
    return IntStream.range(0, columns.size()).mapToObj(i -> "v" + i).toList();
  }

  /** By key, with null where a column lacks that. */
  Map<Object, List<Double>> rows() {
    Map<Object, List<Double>> rows = new LinkedHashMap<>();
    for (Map<?, Double> column : columns) {
      column
          .keySet()
          .forEach(
              key ->
                  rows.computeIfAbsent(
                      key, unused -> columns.stream().<Double>map(own -> own.get(key)).toList()));
    }
    return rows;
  }

  boolean isByPosition() {
    return columns.get(0).containsKey(0);
  }

  /** The value of a row's key, by a join to the table's {@link ValuesList}. */
  Sql at(Sql key, Map<?, Double> values) {
    return Sql.joined(name, column(values), Sql.of("%s.%s = %s", name, KEY, key));
  }

  /**
   * For Spark, an array of the values of a row's key, from a constant. Dozens of joins would each
   * broadcast the query's whole text. Spark searches a map entry by entry, so levels lie in many
   * small maps, by their CRC-32.
   */
  Sql arrayAt(Sql key) {
    Map<Object, List<Double>> rows = rows();
    if (isByPosition()) {
      return Sql.of("%s[%s]", constant(rows.values(), "array<array<double>>"), key);
    }
    List<Map<Object, List<Double>>> maps =
        Stream.<Map<Object, List<Double>>>generate(LinkedHashMap::new)
            .limit(1 + rows.size() / KEYS_IN_MAP)
            .toList();
    rows.forEach(
        (level, row) -> {
          CRC32 hash = new CRC32();
          hash.update(level.toString().getBytes(StandardCharsets.UTF_8));
          maps.get((int) (hash.getValue() % maps.size())).put(level, row);
        });
    return Sql.of(
        "try_element_at(%s[CAST(crc32(%s) %% %d AS INT)], %2$s)",
        constant(maps, "array<map<string, array<double>>>"), key, maps.size());
  }

  private static Sql constant(Object value, String type) {
    return Sql.of(
        "from_json(%s, '%s', map('mode', 'FAILFAST'))",
        SqlDialect.SPARK.literal(Json.GSON.toJson(value)), type);
  }
}
