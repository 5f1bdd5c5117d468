package prestoml.spark.sql;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.internal.SQLConf;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.Metadata;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/**
 * Resolves names as Spark does: with dots between parts, backticks around them, and case as {@code
 * spark.sql.caseSensitive} says. But a column whose own name has a dot needs no backticks.
 */
public final class Names {
  private static final Pattern PART =
      Pattern.compile("\\G(?:`((?:[^`]|``)++)`|([^.`]+))(?:\\.(?=.)|\\z)", Pattern.DOTALL);

  private Names() {}

  /** The parts of a name; none if it is malformed. */
  public static List<String> parts(String name) {
    List<String> parts = new ArrayList<>();
    Matcher part = PART.matcher(name);
    int end = 0;
    while (part.find()) {
      parts.add(part.group(1) == null ? part.group(2) : part.group(1).replace("``", "`"));
      end = part.end();
    }
    return end == name.length() ? parts : List.of();
  }

  /** The name with these parts, safe to use in SQL. */
  public static String quoted(List<String> parts) {
    return parts.stream()
        .map(part -> "`" + part.replace("`", "``") + "`")
        .collect(Collectors.joining("."));
  }

  /** The schema's own field of this name. */
  public static Optional<StructField> own(StructType schema, String name) {
    List<StructField> alike =
        Arrays.stream(schema.fields())
            .filter(field -> field.name().equalsIgnoreCase(name))
            .toList();
    return alike.stream()
        .filter(field -> field.name().equals(name))
        .findFirst()
        .or(() -> alike.stream().findFirst().filter(any -> !SQLConf.get().caseSensitiveAnalysis()));
  }

  /** The fields from a column down to the one that is named; none if there is no such field. */
  private static List<StructField> path(StructType schema, String name) {
    Optional<StructField> whole = own(schema, name);
    if (whole.isPresent()) {
      return List.of(whole.get());
    }
    List<StructField> path = new ArrayList<>();
    DataType type = schema;
    for (String part : parts(name)) {
      Optional<StructField> field =
          type instanceof StructType struct ? own(struct, part) : Optional.empty();
      if (field.isEmpty()) {
        return List.of();
      }
      path.add(field.get());
      type = field.get().dataType();
    }
    return path;
  }

  /** A field within a struct is called by the whole of {@code name}. */
  static Optional<StructField> find(StructType schema, String name) {
    List<StructField> path = path(schema, name);
    if (path.size() <= 1) {
      return path.stream().findFirst();
    }
    StructField last = path.get(path.size() - 1);
    return Optional.of(new StructField(name, last.dataType(), true, last.metadata()));
  }

  /** The column or field of this name, which must exist. */
  public static Column column(StructType schema, String name) {
    Schemas.field(schema, name);
    return functions.col(quoted(path(schema, name).stream().map(StructField::name).toList()));
  }

  /** The rows with a column of its own for each of these names that lies within a struct. */
  public static Dataset<Row> lifted(Dataset<?> rows, Collection<String> names) {
    StructType schema = rows.schema();
    List<Column> columns = new ArrayList<>(List.of(functions.col("*")));
    for (String name : new LinkedHashSet<>(names)) {
      if (path(schema, name).size() > 1) {
        Metadata own = Schemas.field(schema, name).metadata();
        columns.add(column(schema, name).as(name, Schemas.marked(own, Schemas.ADDED_MARK)));
      }
    }
    return columns.size() == 1 ? rows.toDF() : rows.select(columns.toArray(Column[]::new));
  }
}
