package prestoml.export;

import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import prestoml.util.Json;
import prestoml.util.Text;

/**
 * A table with a row for each key. All the nodes of one variable share it, with a column each. Its
 * keys are all text, or all positions.
 */
final class LookupTable {
  static final String KEY = "k";

  /**
   * A longer list is packed into texts of so many rows each, for an engine that is slow to parse
   * it.
   */
  private static final int ROWS_IN_TEXT = 500;

  private static final int KEYS_IN_MAP = 8;

  private final String name;
  private final SqlDialect dialect;

  /** An absent key's value is NULL. */
  private final List<Map<?, Double>> columns = new ArrayList<>();

  LookupTable(String name, SqlDialect dialect) {
    this.name = name;
    this.dialect = dialect;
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

  /** The value of a row's key, by a join. */
  Sql at(Sql key, Map<?, Double> values) {
    return Sql.joined(name, column(values), Sql.of("%s.%s = %s", name, KEY, key));
  }

  /**
   * For Spark, an array of the values of a row's key, from a constant. Dozens of joins would each
   * broadcast the query's whole text. Spark searches a map entry by entry, so levels lie in many
   * small maps, by their CRC-32.
   */
  Sql arrayAt(Sql key) {
    List<Object> keys = keys();
    Function<Object, List<Double>> row =
        own -> columns.stream().<Double>map(column -> column.get(own)).toList();
    if (keys.get(0) instanceof Integer) {
      return Sql.of(
          "%s[%s]", constant(keys.stream().map(row).toList(), "array<array<double>>"), key);
    }
    List<Map<Object, List<Double>>> maps =
        Stream.<Map<Object, List<Double>>>generate(LinkedHashMap::new)
            .limit(1 + keys.size() / KEYS_IN_MAP)
            .toList();
    for (Object own : keys) {
      CRC32 hash = new CRC32();
      hash.update(own.toString().getBytes(StandardCharsets.UTF_8));
      maps.get((int) (hash.getValue() % maps.size())).put(own, row.apply(own));
    }
    return Sql.of(
        "try_element_at(%s[CAST(crc32(%s) %% %d AS INT)], %2$s)",
        constant(maps, "array<map<string, array<double>>>"), key, maps.size());
  }

  private Sql constant(Object value, String type) {
    return Sql.of(
        "from_json(%s, '%s', map('mode', 'FAILFAST'))",
        dialect.literal(Json.GSON.toJson(value)), type);
  }

  private List<Object> keys() {
    return columns.stream().<Object>flatMap(column -> column.keySet().stream()).distinct().toList();
  }

  /** Its entry in a WITH clause, as a list of VALUES. */
  String definition() {
    List<Object> keys = keys();
    boolean packs =
        keys.size() > ROWS_IN_TEXT && keys.get(0) instanceof String && dialect.prefersPackedLists();
    return name + " AS (" + (packs ? packed(keys) : listed(keys)) + ")";
  }

  private Stream<String> values(Object key, String absent) {
    return columns.stream()
        .map(column -> column.containsKey(key) ? Sql.number(column.get(key)) : absent);
  }

  /** {@code field} gives the key at 0, and then each value. */
  private String select(IntFunction<Sql> field, String from) {
    return Text.format(
        "SELECT %s AS %s, %s FROM %s",
        field.apply(0).text(),
        KEY,
        IntStream.range(0, columns.size())
            .mapToObj(i -> dialect.asDouble(field.apply(i + 1)).text() + " AS v" + i)
            .collect(Collectors.joining(", ")),
        from);
  }

  private String listed(List<Object> keys) {
    String rows =
        keys.stream()
            .map(
                key ->
                    values(key, "NULL")
                        .collect(
                            Collectors.joining(
                                ", ",
                                "("
                                    + (key instanceof String text ? dialect.literal(text) : key)
                                    + ", ",
                                ")")))
            .collect(Collectors.joining(",\n"));
    return select(
        i -> Sql.of(i == 0 ? KEY : "v" + (i - 1)),
        Text.format("(VALUES\n%s) AS list (%s, %s)", rows, KEY, String.join(", ", columnNames())));
  }

  private String packed(List<Object> keys) {
    BitSet taken = new BitSet();
    keys.forEach(key -> key.toString().codePoints().forEach(taken::set));
    List<String> marks =
        IntStream.concat("|;~^".chars(), IntStream.rangeClosed(0xE000, Character.MAX_CODE_POINT))
            .filter(c -> !taken.get(c))
            .limit(2)
            .mapToObj(Character::toString)
            .toList();
    String texts =
        IntStream.iterate(0, first -> first < keys.size(), first -> first + ROWS_IN_TEXT)
            .mapToObj(
                first ->
                    keys.subList(first, Math.min(keys.size(), first + ROWS_IN_TEXT)).stream()
                        .map(
                            key ->
                                values(key, "")
                                    .collect(
                                        Collectors.joining(marks.get(0), key + marks.get(0), "")))
                        .collect(Collectors.joining(marks.get(1))))
            .map(text -> "(" + dialect.literal(text) + ")")
            .collect(Collectors.joining(",\n"));
    Sql lines = dialect.explode(dialect.split(Sql.of("packed"), marks.get(1)));
    return select(
        i -> Sql.of("NULLIF(%s, '')", dialect.element(Sql.of("fields"), i)),
        Text.format(
            "(SELECT %s AS fields FROM (SELECT %s AS line FROM (VALUES\n%s) AS list (packed)) AS lines) AS split",
            dialect.split(Sql.of("line"), marks.get(0)).text(), lines.text(), texts));
  }
}
