package prestoml.util;

/** Guards of saved models and of arguments. */
public final class Checks {
  private Checks() {}

  public static void require(boolean holds, String otherwise) {
    if (!holds) {
      throw new IllegalArgumentException(otherwise);
    }
  }

  public static void requireFinite(double[] values, String what) {
    for (double value : values) {
      if (!Double.isFinite(value)) {
        throw new IllegalArgumentException(what + " is " + value);
      }
    }
  }
}
