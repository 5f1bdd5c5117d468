package prestoml.export;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.StringJoiner;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A {@link LookupTable} as an entry of a WITH clause. */
record ValuesList(LookupTable table, SqlDialect dialect) {
  /** A longer list is packed into texts of so many rows, for an engine that is slow to parse it. */
  private static final int ROWS_IN_TEXT = 500;

  String definition() {
    Map<Object, List<Double>> rows = table.rows();
    boolean packs =
        rows.size() > ROWS_IN_TEXT && !table.isByPosition() && dialect.prefersPackedLists();
    return table.name() + " AS (" + (packs ? packed(rows) : listed(rows)) + ")";
  }

  private static String line(Object key, List<Double> values, String separator, String absent) {
    return values.stream()
        .map(value -> value == null ? absent : Sql.number(value))
        .collect(Collectors.joining(separator, key + separator, ""));
  }

  /** {@code field} gives the key at 0, and then each value. */
  private String select(IntFunction<Sql> field, String from) {
    StringJoiner fields =
        new StringJoiner(", ").add(field.apply(0).text() + " AS " + LookupTable.KEY);
    List<String> names = table.columnNames();
    for (int i = 0; i < names.size(); i++) {
      fields.add(dialect.asDouble(field.apply(i + 1)).text() + " AS " + names.get(i));
    }
    return "SELECT " + fields + " FROM " + from;
  }

  private static String values(StringJoiner rows, List<String> names) {
    return "(VALUES\n(" + rows + ")) AS list (" + String.join(", ", names) + ")";
  }

  private String listed(Map<Object, List<Double>> rows) {
    StringJoiner lines = new StringJoiner("),\n(");
    rows.forEach(
        (key, row) ->
            lines.add(
                line(key instanceof String text ? dialect.literal(text) : key, row, ", ", "NULL")));
    List<String> names =
        Stream.concat(Stream.of(LookupTable.KEY), table.columnNames().stream()).toList();
    return select(i -> Sql.of(names.get(i)), values(lines, names));
  }

  private String packed(Map<Object, List<Double>> rows) {
    List<String> marks = twoUnusedCharacters(rows.keySet());
    List<String> lines = new ArrayList<>();
    rows.forEach((key, row) -> lines.add(line(key, row, marks.get(0), "")));
    StringJoiner texts = new StringJoiner("),\n(");
    for (int first = 0; first < lines.size(); first += ROWS_IN_TEXT) {
      texts.add(
          dialect.literal(
              String.join(
                  marks.get(1),
                  lines.subList(first, Math.min(lines.size(), first + ROWS_IN_TEXT)))));
    }
    Sql from =
        Sql.of(
            "(SELECT %s AS fields FROM (SELECT %s AS line FROM %s) AS lines) AS split",
            dialect.split(Sql.of("line"), marks.get(0)),
            dialect.explode(dialect.split(Sql.of("packed"), marks.get(1))),
            values(texts, List.of("packed")));
    return select(i -> Sql.of("NULLIF(%s, '')", dialect.element(Sql.of("fields"), i)), from.text());
  }

  private static List<String> twoUnusedCharacters(Set<Object> keys) {
    BitSet taken = new BitSet();
    keys.forEach(key -> key.toString().codePoints().forEach(taken::set));
    return IntStream.concat("|;~^".chars(), IntStream.rangeClosed(0xE000, Character.MAX_CODE_POINT))
        .filter(c -> !taken.get(c))
        .limit(2)
        .mapToObj(Character::toString)
        .toList();
  }
}
