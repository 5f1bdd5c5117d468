package prestoml.spark.sql;

import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.types.Metadata;
import org.apache.spark.sql.types.MetadataBuilder;
import org.apache.spark.sql.types.StructField;

/** The keys in a column's metadata by which one stage tells a later one about it. */
public final class Marks {
  /** Of a column of weights that rows were sampled or scaled by. */
  public static final String WEIGHT = "prestoml_weight";

  /** Of a column of stages or labels in which some journeys may be open. */
  public static final String OPEN = "prestoml_open";

  /** Of a column of stages that has their order. */
  public static final String ORDER = "prestoml_stages";

  /** Of a column of stages that has the columns it was made of. */
  public static final String SOURCES = "prestoml_sources";

  /** Of a column that alone tells journeys apart. */
  public static final String ID = "prestoml_id";

  /** Of the journeys' starts, which has the order of their dates. */
  public static final String START = "prestoml_start";

  /** Of a column that the input does not have as one of its own. */
  public static final String ADDED = "prestoml_added";

  /** Of a partition column of numbers that are kept as they were written. */
  public static final String PADDED = "prestoml_padded";

  /** Of a column that is a key of the properties in another. */
  public static final String KEY = "prestoml_key";

  private Marks() {}

  public static boolean isKey(StructField field) {
    return field.metadata().contains(KEY);
  }

  /** A field's metadata with a further mark. */
  public static Metadata marked(Metadata metadata, String mark) {
    return new MetadataBuilder().withMetadata(metadata).putBoolean(mark, true).build();
  }

  /** The rows without the open journeys, which FunnelLabeler gives no label. */
  public static Dataset<?> closed(Dataset<?> rows, String label) {
    return Schemas.field(rows.schema(), label).metadata().contains(OPEN)
        ? rows.filter(Names.column(rows.schema(), label).isNotNull())
        : rows;
  }
}
