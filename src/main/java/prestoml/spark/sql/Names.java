package prestoml.spark.sql;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.api.java.UDF2;
import org.apache.spark.sql.expressions.UserDefinedFunction;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.internal.SQLConf;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.Metadata;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import prestoml.parse.Properties;

/**
 * Resolves names as Spark does: with dots between parts, backticks around them, and case as {@code
 * spark.sql.caseSensitive} says. But a column whose own name has a dot needs no backticks, and a
 * key of the {@link Properties} in a column is named as a field is.
 */
public final class Names {
  private static final Pattern PART =
      Pattern.compile("\\G(?:`((?:[^`]|``)++)`|([^.`]+))(?:\\.(?=.)|\\z)", Pattern.DOTALL);

  /** There is only one, so that Spark reads a cell once for all its keys. */
  private static final UserDefinedFunction VALUES =
      functions.udf(
          (UDF2<String, String, Map<String, String>>) Properties::values,
          DataTypes.createMapType(DataTypes.StringType, DataTypes.StringType));

  /** One key of the properties in a column. */
  private record Key(String column, String key) {}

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

  /** Whether a cell has the key is known only once it is read. */
  private static Optional<Key> key(StructType schema, String name) {
    for (int dot = name.lastIndexOf('.', name.length() - 2);
        dot > 0;
        dot = name.lastIndexOf('.', dot - 1)) {
      List<StructField> path = path(schema, name.substring(0, dot));
      if (!path.isEmpty() && Schemas.mayHoldProperties(path.get(path.size() - 1))) {
        return Optional.of(
            new Key(
                name.substring(0, dot), name.substring(dot + 1).replaceFirst("^`(.*)`$", "$1")));
      }
    }
    return Optional.empty();
  }

  /** A field within a struct, or a key, is called by the whole of {@code name}. */
  static Optional<StructField> find(StructType schema, String name) {
    List<StructField> path = path(schema, name);
    if (path.isEmpty()) {
      return key(schema, name)
          .map(
              unused ->
                  new StructField(
                      name, DataTypes.StringType, true, Marks.marked(Metadata.empty(), Marks.KEY)));
    }
    StructField last = path.get(path.size() - 1);
    return Optional.of(
        path.size() == 1 ? last : new StructField(name, last.dataType(), true, last.metadata()));
  }

  /** The column or field of this name, which must exist. */
  public static Column column(StructType schema, String name) {
    Schemas.field(schema, name);
    List<StructField> path = path(schema, name);
    if (path.isEmpty()) {
      Key key = key(schema, name).orElseThrow();
      return VALUES
          .apply(readable(schema, key.column), functions.lit(key.column))
          .getItem(Properties.folded(key.key));
    }
    return functions.col(quoted(path.stream().map(StructField::name).toList()));
  }

  /** The same as {@link prestoml.parse} reads its cells: arrays and maps become JSON. */
  public static Column readable(StructType schema, String name) {
    boolean nested =
        Schemas.field(schema, name).dataType().simpleString().matches("(?s)(array|map)<.*|variant");
    return nested ? functions.to_json(column(schema, name)) : column(schema, name);
  }

  /**
   * The rows with a column of exactly each of these names, which they must have in some spelling.
   */
  public static Dataset<Row> spelled(Dataset<?> rows, Collection<String> names) {
    Dataset<Row> spelled = lifted(rows, names);
    for (String name : names) {
      String own = Schemas.field(spelled.schema(), name).name();
      spelled = own.equals(name) ? spelled : spelled.withColumnRenamed(own, name);
    }
    return spelled;
  }

  /** The rows with a column of its own for each of these names that is a field or a key. */
  public static Dataset<Row> lifted(Dataset<?> rows, Collection<String> names) {
    StructType schema = rows.schema();
    List<Column> columns = new ArrayList<>(List.of(functions.col("*")));
    for (String name : new LinkedHashSet<>(names)) {
      if (path(schema, name).size() != 1 && find(schema, name).isPresent()) {
        Metadata own = Schemas.field(schema, name).metadata();
        columns.add(column(schema, name).as(name, Marks.marked(own, Marks.ADDED)));
      }
    }
    return columns.size() == 1 ? rows.toDF() : rows.select(columns.toArray(Column[]::new));
  }
}
