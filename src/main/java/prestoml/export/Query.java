package prestoml.export;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/**
 * A query of one table in steps, each of which selects from the one before it. SQL has no
 * variables, so a value that is used twice becomes a column of an earlier step.
 */
final class Query {
  private static final String ALIAS = "prestoml_table";

  private final SqlDialect dialect;
  private final String name;
  private final String table;

  /** Each column reads only those before it. One that reads none is of the table itself. */
  private final List<Supplier<Sql>> definitions = new ArrayList<>();

  private final Map<Object, Integer> numbers = new HashMap<>();

  /** {@code name} starts the names of its steps, and {@code table} is SQL. */
  Query(SqlDialect dialect, String name, String table) {
    this.dialect = dialect;
    this.name = name;
    this.table = table;
  }

  SqlDialect dialect() {
    return dialect;
  }

  String table() {
    return table;
  }

  /** A column of the table. */
  Sql cell(String column) {
    return let(Sql.of("%s.%s", ALIAS, dialect.name(column)));
  }

  /** Expands to all the table's columns, which pass through the steps as one record. */
  Sql allCells() {
    return dialect.fields(let(dialect.wholeRow(ALIAS)));
  }

  /** A column that holds this expression. */
  Sql let(Sql definition) {
    return let(definition, () -> definition);
  }

  /**
   * The same for one that is not known until the query is written. Equal {@code identities} share a
   * column.
   */
  Sql let(Object identity, Supplier<Sql> definition) {
    int number = numbers.computeIfAbsent(identity, unused -> definitions.size());
    if (number == definitions.size()) {
      definitions.add(definition);
    }
    return new Sql("c" + number, new TreeSet<>(Set.of(number)), new TreeSet<>());
  }

  /** The whole query. {@code tables} are further entries for its WITH clause. */
  String select(List<String> tables, List<Sql> outputs) {
    List<Sql> columns = definitions.stream().map(Supplier::get).toList();
    Schedule schedule = Schedule.of(columns, outputs);
    List<String> entries = new ArrayList<>(tables);
    String from = table + " AS " + ALIAS + dialect.afterTable();
    for (int step = schedule.first(); step > 0; step--) {
      List<Sql> selected = new ArrayList<>();
      // One value keeps its whole step from being compiled with the others.
      boolean apart = step == schedule.first();
      for (int c = 0; c < columns.size(); c++) {
        if (schedule.made[c] == step) {
          selected.add(
              Sql.of(
                  "%s AS c%d", apart ? columns.get(c) : dialect.compiledApart(columns.get(c)), c));
          apart = true;
        } else if (schedule.made[c] > step && schedule.lastRead[c] < step) {
          selected.add(Sql.of("c%d", c));
        }
      }
      String own = name + "_" + (schedule.first() - step + 1);
      entries.add(own + " AS (\n" + step(selected, from) + dialect.fence() + ")");
      from = own;
    }
    return "WITH\n" + String.join(",\n", entries) + "\n" + step(outputs, from);
  }

  /**
   * For each column, the step that makes it and the last that reads it. Steps count back from the
   * outputs at 0. A column is made as late as can be, and at 0 if nothing reads it.
   */
  private record Schedule(int[] made, int[] lastRead) {
    static Schedule of(List<Sql> columns, List<Sql> outputs) {
      Schedule schedule = new Schedule(new int[columns.size()], new int[columns.size()]);
      int[] made = schedule.made;
      Arrays.fill(schedule.lastRead, Integer.MAX_VALUE);
      outputs.forEach(output -> schedule.read(output, 0));
      for (int c = columns.size() - 1; c >= 0; c--) {
        if (made[c] > 0) {
          schedule.read(columns.get(c), made[c]);
        }
      }
      int first = schedule.first();
      Arrays.setAll(made, c -> made[c] > 0 && columns.get(c).columns().isEmpty() ? first : made[c]);
      return schedule;
    }

    private void read(Sql reader, int step) {
      for (int c : reader.columns()) {
        made[c] = Math.max(made[c], step + 1);
        lastRead[c] = Math.min(lastRead[c], step);
      }
    }

    int first() {
      return Arrays.stream(made).max().orElseThrow();
    }
  }

  private String step(List<Sql> selected, String from) {
    dialect.requireWidth(selected.size());
    Sql all = Sql.join(",\n  ", selected);
    return "SELECT\n  "
        + all.text()
        + "\nFROM "
        + from
        + all.joins().stream().map(join -> "\n" + join).collect(Collectors.joining());
  }
}
