package prestoml.spark.sql;

import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.spark.ml.attribute.Attribute;
import org.apache.spark.ml.attribute.AttributeGroup;
import org.apache.spark.ml.attribute.NumericAttribute;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.Metadata;
import org.apache.spark.sql.types.MetadataBuilder;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import prestoml.parse.Cells;
import prestoml.util.BadInputException;

/** Checks of a DataFrame's columns, which run before any job. */
public final class Schemas {
  public static final String COMMA_ADVICE =
      "In a command's list, put double quotes around a name with a comma, as in '\"a, b\",c'.";

  private static final int MOST_NAMES_LISTED = 30;

  private Schemas() {}

  /** The column with exactly this name, whatever dots or backticks it holds. */
  public static Column column(String name) {
    return functions.col(Names.quoted(List.of(name)));
  }

  /** One entry of a vector column. */
  public static Column entry(String vector, int index) {
    return org.apache.spark.ml.functions.vector_to_array(column(vector), "float64").getItem(index);
  }

  /** The field that {@link Names} resolves this name to. */
  public static Optional<StructField> find(StructType schema, String name) {
    return Names.find(schema, name);
  }

  public static StructField field(StructType schema, String name) {
    Optional<StructField> field = find(schema, name);
    if (field.isEmpty()) {
      List<String> names = List.of(schema.fieldNames());
      boolean split = names.stream().anyMatch(other -> other.startsWith(name + ","));
      throw new BadInputException(
          "There is no column %s. The columns are %s.%s",
          Cells.quote(name), list(names), split ? " " + COMMA_ADVICE : "");
    }
    return field.get();
  }

  public static StructField numeric(StructType schema, String name) {
    StructField field = field(schema, name);
    if (!(field.dataType() instanceof NumericType)) {
      throw new BadInputException(
          "Column '" + name + "' must be numeric, but is " + field.dataType().simpleString() + ".");
    }
    return field;
  }

  public static StructField vector(StructType schema, String name) {
    StructField field = field(schema, name);
    if (!field.dataType().equals(SQLDataTypes.VectorType())) {
      throw new BadInputException(
          "Column '%s' must hold org.apache.spark.ml.linalg vectors, but is %s. VectorAssembler makes them.",
          name, field.dataType().simpleString());
    }
    return field;
  }

  /** Whether a cell holds more than one plain value. */
  public static boolean isNested(StructField field) {
    return field
        .dataType()
        .simpleString()
        .matches("(?s)(array|map|struct)<.*|vector|matrix|binary|variant");
  }

  /** Whether a column is nested and no vector, so that its cells are of no use as features. */
  public static boolean isOpaque(StructField field) {
    return isNested(field) && !field.dataType().simpleString().equals("vector");
  }

  /**
   * Whether a column holds arrays of plain values, but not of times, nor of floating-point numbers
   * as an embedding does.
   */
  public static boolean isList(StructField field) {
    return field.dataType() instanceof ArrayType array
        && !array.elementType().simpleString().matches("float|double|timestamp.*")
        && !isNested(DataTypes.createStructField("", array.elementType(), true));
  }

  /**
   * Whether a column's type is one in which cells may be {@link prestoml.parse.Properties}, as text
   * is.
   */
  public static boolean mayHoldProperties(StructField field) {
    return field.dataType().simpleString().matches("(?s)string|(map|array<(struct|map))<.*|variant")
        && !Marks.isKey(field);
  }

  /** A column of text, numbers or the like. */
  public static StructField plain(StructType schema, String name) {
    StructField field = field(schema, name);
    if (isNested(field)) {
      throw new BadInputException(
          "Column '%s' must hold plain values, as it did in training, but is %s.",
          name, field.dataType().simpleString());
    }
    return field;
  }

  /** The length that a vector column's metadata promises, or -1. */
  public static int vectorSize(StructField field) {
    Metadata metadata = field.metadata();
    boolean known =
        metadata.contains("ml_attr") && metadata.getMetadata("ml_attr").contains("num_attrs");
    return known ? (int) metadata.getMetadata("ml_attr").getLong("num_attrs") : -1;
  }

  /** What a vector column's metadata says of each entry; empty if it has nothing. */
  public static Attribute[] attributes(StructField vector) {
    AttributeGroup group = AttributeGroup.fromStructField(vector);
    return group.attributes().isEmpty() ? new Attribute[0] : group.attributes().get();
  }

  /** Metadata for a vector column whose entries have these names. */
  public static Metadata vectorMetadata(List<String> names) {
    Attribute[] attributes = new Attribute[names.size()];
    Arrays.setAll(
        attributes,
        i ->
            names.get(i).isEmpty()
                ? NumericAttribute.defaultAttr()
                : NumericAttribute.defaultAttr().withName(names.get(i)));
    return new AttributeGroup("vector", attributes).toMetadata();
  }

  /** The schema with a further column, which must be new. */
  public static StructType append(StructType schema, StructField field) {
    if (Names.own(schema, field.name()).isPresent()) {
      throw new BadInputException("Output column '" + field.name() + "' already exists.");
    }
    return schema.add(field);
  }

  public static void requireBatch(Dataset<?> dataset) {
    if (dataset.isStreaming()) {
      throw new IllegalArgumentException(
          "A streaming DataFrame cannot be fitted. Fit a batch; the model can then score a stream.");
    }
  }

  /** Some values for a message. */
  public static String list(Collection<String> values) {
    int more = values.size() - MOST_NAMES_LISTED;
    Stream<String> shown = values.stream().limit(MOST_NAMES_LISTED).map(Cells::quote);
    return shown.collect(Collectors.joining(", ", "", more > 0 ? " and " + more + " more" : ""));
  }

  /** Column metadata for stages that are in order. */
  public static Metadata stageMetadata(String column, List<String> stages) {
    Metadata attribute =
        new MetadataBuilder()
            .putString("type", "nominal")
            .putString("name", column)
            .putBoolean("ord", true)
            .putStringArray("vals", stages.toArray(String[]::new))
            .build();
    return new MetadataBuilder().putMetadata("ml_attr", attribute).build();
  }

  /** The columns with exactly these names. */
  public static Column[] columns(Collection<String> names) {
    return names.stream().map(Schemas::column).toArray(Column[]::new);
  }
}
