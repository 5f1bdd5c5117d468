package prestoml.export;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;

/**
 * An expression, with what a step of a {@link Query} needs in order to compute it.
 *
 * @param columns the query's columns that it reads, by number
 * @param joins the clauses that bring in the look-up tables that it reads
 */
record Sql(String text, SortedSet<Integer> columns, SortedSet<String> joins) {
  /** As {@link String#format}. A part is an expression, a double, or else SQL as it stands. */
  static Sql of(String pattern, Object... parts) {
    SortedSet<Integer> columns = new TreeSet<>();
    SortedSet<String> joins = new TreeSet<>();
    Object[] texts = new Object[parts.length];
    for (int i = 0; i < parts.length; i++) {
      texts[i] = parts[i] instanceof Double value ? number(value) : parts[i];
      if (parts[i] instanceof Sql part) {
        columns.addAll(part.columns);
        joins.addAll(part.joins);
        texts[i] = part.text;
      }
    }
    return new Sql(String.format(Locale.ROOT, pattern, texts), columns, joins);
  }

  /** With an exponent, without which DuckDB and Spark read a decimal. */
  static String number(double value) {
    String text = Double.toString(value + 0.0);
    return text.contains("E") ? text : text + "E0";
  }

  static Sql join(String separator, List<Sql> parts) {
    return of(String.join(separator, Collections.nCopies(parts.size(), "%s")), parts.toArray());
  }

  /** In halves, since engines limit an expression's depth. */
  static Sql sum(List<Sql> summands) {
    int half = summands.size() / 2;
    return summands.isEmpty()
        ? of("%s", 0.0)
        : half == 0
            ? summands.get(0)
            : of(
                "(%s + %s)",
                sum(summands.subList(0, half)), sum(summands.subList(half, summands.size())));
  }

  /** A column of a table that is joined on this condition. */
  static Sql joined(String table, String column, Sql condition) {
    return new Sql(
        table + "." + column,
        condition.columns,
        new TreeSet<>(Set.of("LEFT JOIN " + table + " ON " + condition.text)));
  }

  /** A searched CASE, branch by branch. */
  static final class Case {
    private final List<Sql> branches = new ArrayList<>();

    Case when(Sql condition, Object value) {
      branches.add(of("WHEN %s THEN %s", condition, value));
      return this;
    }

    Sql otherwise(Object value) {
      return branches.isEmpty()
          ? of("%s", value)
          : of("CASE %s ELSE %s END", join(" ", branches), value);
    }
  }
}
