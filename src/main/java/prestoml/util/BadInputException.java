package prestoml.util;

/** A fault in the user's rows. Found on an executor, it is unwrapped and rethrown on the driver. */
public final class BadInputException extends IllegalArgumentException {

  public BadInputException(String message) {
    super(message);
  }

  /** With the message that {@link Text#format} makes. */
  public BadInputException(String pattern, Object... values) {
    super(Text.format(pattern, values));
  }

  /** The failure itself if it is one of these, and else one with this message. */
  public static BadInputException of(Throwable failure, String otherwise) {
    return failure instanceof BadInputException known ? known : new BadInputException(otherwise);
  }

  /** The input gave other rows when Spark computed it a second time. */
  public static BadInputException changed() {
    return new BadInputException(
        "The input gave different rows when Spark recomputed part of it, so the fit was stopped."
            + " Make the input deterministic, or write it out or checkpoint() it before fitting.");
  }

  /** Refuses the input unless this holds. */
  public static void require(boolean holds, String otherwise) {
    if (!holds) {
      throw new BadInputException(otherwise);
    }
  }
}
