package prestoml.util;

/** Hears how a fit is going. */
@FunctionalInterface
public interface Progress {
  Progress SILENT = message -> {};

  void report(String message);
}
