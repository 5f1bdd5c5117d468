package prestoml.export;

import java.time.LocalDate;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import prestoml.feature.CategoryTerm;
import prestoml.feature.Cross;
import prestoml.feature.Node;
import prestoml.parse.Cells;
import prestoml.parse.Elapsed;
import prestoml.parse.LevelSource;
import prestoml.parse.NumberSource;
import prestoml.parse.TimeSource;
import prestoml.parse.TokenSource;
import prestoml.parse.Variable;
import prestoml.parse.VectorSource;
import prestoml.util.BadInputException;

/** Turns each {@link Node} into an expression, and collects the tables in which those look up. */
final class SqlNodes {
  /** A look-up of more levels takes a table. */
  private static final int MOST_BRANCHES = 16;

  private final Query query;
  private final SqlDialect dialect;
  private final SqlCells cells;

  /** By what is looked up in each. */
  private final Map<Sql, LookupTable> tables = new LinkedHashMap<>();

  private final Map<TokenSource, TokenSums> tokenSums = new LinkedHashMap<>();

  SqlNodes(Query query) {
    this.query = query;
    dialect = query.dialect();
    cells = new SqlCells(query);
  }

  /** The entries of a WITH clause that the expressions so far need. */
  List<String> tables() {
    return Stream.concat(
            tables.values().stream()
                .filter(unused -> dialect != SqlDialect.SPARK)
                .map(table -> new ValuesList(table, dialect).definition()),
            tokenSums.values().stream().flatMap(sums -> sums.definitions().stream()))
        .toList();
  }

  /** Empty where the node is always 0. */
  Optional<Sql> of(Node node) {
    return isZero(node) ? Optional.empty() : Optional.of(nonzero(node));
  }

  private static boolean isZero(Node node) {
    if (node instanceof Node.Sum sum) {
      return sum.constant() == 0 && sum.summands().stream().allMatch(SqlNodes::isZero);
    } else if (node instanceof Node.Product product) {
      return isZero(product.left()) || isZero(product.right());
    } else if (node instanceof Node.Linear line) {
      return line.slope() == 0 && line.ifMissing() == 0;
    } else if (node instanceof Node.PiecewiseLinear curve) {
      return areZeros(curve.y()) && curve.ifMissing() == 0;
    } else if (node instanceof Node.Lookup lookup) {
      return lookup.values().isEmpty() && lookup.otherwise() == 0;
    } else if (node instanceof Node.Bag bag) {
      return bag.values().isEmpty();
    } else if (node instanceof Node.Steps steps) {
      return areZeros(steps.values()) && steps.ifMissing() == 0;
    }
    return areZeros(node instanceof Node.Hash hash ? hash.buckets() : ((Node.Dot) node).weights());
  }

  private static boolean areZeros(double[] values) {
    return Arrays.stream(values).allMatch(value -> value == 0);
  }

  private Sql nonzero(Node node) {
    if (node instanceof Node.Sum sum) {
      return Sql.sum(
          Stream.concat(
                  DoubleStream.of(sum.constant())
                      .filter(own -> own != 0)
                      .mapToObj(dialect::asDouble),
                  sum.summands().stream().flatMap(own -> of(own).stream()))
              .toList());
    } else if (node instanceof Node.Product product) {
      return Sql.of("(%s * %s)", nonzero(product.left()), nonzero(product.right()));
    } else if (node instanceof Node.Linear line) {
      return Sql.of(
          "COALESCE(%s * %s, %s)", line.slope(), cells.number(line.input()), line.ifMissing());
    } else if (node instanceof Node.PiecewiseLinear curve) {
      return curve(curve);
    } else if (node instanceof Node.Lookup lookup) {
      return lookup(lookup);
    } else if (node instanceof Node.Bag bag) {
      return bag(bag);
    } else if (node instanceof Node.Steps steps) {
      return steps(steps);
    } else if (node instanceof Node.Hash hash) {
      throw new BadInputException(
          "SQL cannot hash the levels of column %s as the model does. Use a model from 'prestoml train', which hashes nothing.",
          Cells.quote(hash.input().column()));
    }
    return dot((Node.Dot) node);
  }

  private Sql dot(Node.Dot dot) {
    VectorSource vector = dot.input();
    Sql product =
        query.let(
            Sql.sum(
                IntStream.range(0, vector.size())
                    .filter(i -> dot.weights()[i] != 0)
                    .mapToObj(
                        i ->
                            Sql.of(
                                "%s * %s",
                                dot.weights()[i], cells.entry(vector.column(), vector.size(), i)))
                    .toList()));
    // Every engine takes NaN for the largest number.
    return new Sql.Case()
        .when(Sql.of("abs(%s) <= %s", product, Double.MAX_VALUE), product)
        .otherwise(
            cells.refuse(
                vector.column(), query.cell(vector.column()), "an array of finite numbers"));
  }

  private LookupTable table(Sql key) {
    return tables.computeIfAbsent(
        key, unused -> new LookupTable("prestoml_lookup_" + (tables.size() + 1)));
  }

  /** The value of a row's key; NULL if it has none. */
  private Sql find(Sql key, Map<?, Double> values) {
    LookupTable table = table(key);
    return dialect == SqlDialect.SPARK
        ? dialect.element(query.let(table, () -> table.arrayAt(key)), table.position(values))
        : table.at(key, values);
  }

  private static Map<Integer, Double> byPosition(int size, IntToDoubleFunction value) {
    Map<Integer, Double> values = new LinkedHashMap<>();
    IntStream.range(0, size).forEach(i -> values.put(i, value.applyAsDouble(i)));
    return values;
  }

  /** The position of the last of the rising {@code starts} at or below x, or 0; NULL if x is. */
  private Sql piece(Sql x, double[] starts) {
    return query.let(
        Sql.of(
            "CASE WHEN %s IS NOT NULL THEN %s END",
            x, dialect.search(x, Arrays.copyOfRange(starts, 1, starts.length))));
  }

  private Sql curve(Node.PiecewiseLinear curve) {
    double[] x = curve.x();
    double[] y = curve.y();
    int last = x.length - 1;
    Sql number = number(curve.input());
    Sql piece = piece(number, x);
    return Sql.of(
        "COALESCE(%s + %s * (LEAST(GREATEST(%s, %s), %s) - %s), %s)",
        find(piece, byPosition(x.length, i -> y[i])),
        find(
            piece,
            byPosition(x.length, i -> i == last ? 0 : (y[i + 1] - y[i]) / (x[i + 1] - x[i]))),
        number,
        x[0],
        x[last],
        find(piece, byPosition(x.length, i -> x[i])),
        curve.ifMissing());
  }

  private Sql number(Variable.Numeric variable) {
    if (variable instanceof Elapsed elapsed) {
      return query.let(
          Sql.of(
              "%s / 86400",
              dialect.rint(Sql.of("86400 * (%s - %s)", days(elapsed.to()), days(elapsed.from())))));
    }
    return cells.number((NumberSource) variable);
  }

  private Sql days(TimeSource source) {
    return new SqlTime(query, source.column(), source.times()).days(source.wholeDays());
  }

  private Sql steps(Node.Steps steps) {
    double[] starts =
        steps.starts().stream()
            .mapToDouble(day -> (double) LocalDate.parse(day).toEpochDay())
            .toArray();
    Sql piece =
        piece(new SqlTime(query, steps.input().column(), steps.input().times()).day(), starts);
    return Sql.of(
        "COALESCE(%s, %s)",
        find(piece, byPosition(starts.length, i -> steps.values()[i])), steps.ifMissing());
  }

  /** Without the levels that no cell of this engine can have. */
  private Map<String, Double> possible(Map<String, Double> values) {
    Map<String, Double> possible = new LinkedHashMap<>(values);
    possible.keySet().removeIf(level -> !dialect.holds(level));
    return possible;
  }

  private Sql lookup(Node.Lookup lookup) {
    Sql level = level(lookup.input());
    Map<String, Double> values = possible(lookup.values());
    if (values.size() > MOST_BRANCHES) {
      return Sql.of("COALESCE(%s, %s)", find(level, values), lookup.otherwise());
    }
    Sql.Case value = new Sql.Case();
    values.forEach((name, own) -> value.when(Sql.of("%s = %s", level, dialect.literal(name)), own));
    return dialect.asDouble(value.otherwise(lookup.otherwise()));
  }

  private Sql level(Variable.Nominal variable) {
    if (variable instanceof Cross cross) {
      return query.let(
          Sql.of(
              "replace(replace(%s, %s, %s), ' x', %s) || '%s' || %s",
              level(cross.first()),
              dialect.literal("\\"),
              dialect.literal("\\\\"),
              dialect.literal(" \\x"),
              Cross.JOINT,
              level(cross.second())));
    }
    CategoryTerm category = (CategoryTerm) variable;
    LevelSource source = category.source();
    if (source.part() == null) {
      return cells.level(category);
    }
    SqlTime time = new SqlTime(query, source.column(), source.times());
    return switch (source.part()) {
      case WEEKDAY -> time.weekday();
      case HOUR -> time.hour();
      case DATE ->
          throw new BadInputException(
              "SQL cannot express %s, whose levels are dates.", Cells.quote(source.name()));
    };
  }

  private Sql bag(Node.Bag bag) {
    return tokenSums
        .computeIfAbsent(
            bag.input(),
            source -> new TokenSums(query, source, "prestoml_bag_" + (tokenSums.size() + 1)))
        .of(possible(bag.values()));
  }
}
