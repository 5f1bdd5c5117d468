package prestoml.util;

/** Hears how a fit is going. */
@FunctionalInterface
public interface Progress {
  Progress SILENT = message -> {};

  void report(String message);

  /** With the message that {@link Text#format} makes. */
  default void report(String pattern, Object... values) {
    report(Text.format(pattern, values));
  }
}
