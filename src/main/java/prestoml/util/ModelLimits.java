package prestoml.util;

/** How large a model may be. */
public final class ModelLimits {
  public static final int MAX_STAGES = 100;

  public static final int MAX_FEATURES = 1 << 22;

  /** The most features times boundaries; one gradient of this size takes 256 MB. */
  public static final long MAX_COEFFICIENTS = 1L << 25;

  private ModelLimits() {}
}
