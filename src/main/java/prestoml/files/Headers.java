package prestoml.files;

import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import prestoml.parse.Cells;
import prestoml.spark.sql.Names;
import prestoml.spark.sql.Schemas;
import prestoml.util.BadInputException;

/** Gives an input's columns names that can be used. */
final class Headers {
  private Headers() {}

  /**
   * Trims the names, gives unnamed columns Spark's usual names, and spells wanted ones as asked. A
   * wanted field of a struct becomes a column.
   *
   * @param header the names of the first columns, where {@code raw} does not have them
   */
  static Dataset<Row> named(
      Dataset<Row> raw, String input, List<String> header, Collection<String> wanted) {
    String[] names = raw.columns();
    if (names.length > Limits.COLUMNS) {
      throw Limits.manyColumns(input);
    }
    Map<String, String> spelling =
        wanted.stream()
            .collect(Collectors.toMap(Dialect::key, name -> name, (first, second) -> first));
    Arrays.setAll(names, i -> Cells.text(i < header.size() ? header.get(i) : names[i]));
    numberTwins(names, input, spelling.keySet());
    for (int i = 0; i < names.length; i++) {
      String name = names[i];
      names[i] = name.isEmpty() ? "_c" + i : spelling.getOrDefault(Dialect.key(name), name);
      if (Dialect.key(name).startsWith("prestoml_")) {
        throw new BadInputException(
            "Column %s starts with prestoml_, which is reserved. Rename it.", Cells.quote(name));
      }
    }
    Dataset<Row> data = Names.lifted(raw.toDF(names), wanted);
    for (String name : wanted) {
      String found = Schemas.field(data.schema(), name).name();
      if (!found.equalsIgnoreCase(name)) {
        throw new BadInputException("Write column " + Cells.quote(found) + " without backticks.");
      }
    }
    return data;
  }

  /** Columns that share a name are told apart by a number, so that none is taken for another. */
  private static void numberTwins(String[] names, String input, Set<String> wanted) {
    Map<String, List<Integer>> places =
        IntStream.range(0, names.length)
            .filter(i -> !names[i].isEmpty())
            .boxed()
            .collect(Collectors.groupingBy(i -> Dialect.key(names[i])));
    places.forEach(
        (key, twins) -> {
          String name = names[twins.get(0)];
          for (int i = 0, number = 0; twins.size() > 1 && i < twins.size(); i++) {
            do {
              number++;
            } while (places.containsKey(key + " (" + number + ")"));
            names[twins.get(i)] += " (" + number + ")";
          }
          if (twins.size() > 1 && wanted.contains(key)) {
            throw new BadInputException(
                "%s has two columns named %s. They are read as %s: name the one you mean, or rename it.",
                input, Cells.quote(name), Schemas.list(twins.stream().map(i -> names[i]).toList()));
          }
        });
  }
}
