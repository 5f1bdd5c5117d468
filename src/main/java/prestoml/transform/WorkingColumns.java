package prestoml.transform;

/**
 * The names of the columns that the commands, and the pipeline that {@code fit} saves, add to a
 * table.
 */
public final class WorkingColumns {
  public static final String PREFIX = "prestoml_";
  public static final String LABEL = PREFIX + "label";
  public static final String WEIGHT = PREFIX + "weight";
  public static final String FEATURES = PREFIX + "features";
  public static final String OFFSET = PREFIX + "offset";
  public static final String PROBABILITY = PREFIX + "probability";

  private WorkingColumns() {}
}
