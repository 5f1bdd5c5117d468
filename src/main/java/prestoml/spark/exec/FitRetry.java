package prestoml.spark.exec;

import java.util.function.Consumer;
import java.util.function.Function;
import prestoml.spark.sql.Failures;
import prestoml.util.BadInputException;
import prestoml.util.Progress;

/**
 * Starts a fit again when lost partitions come back with other rows, though the input as a whole is
 * the same. That happens when rows were shared out by their position, as {@code repartition} does.
 */
public final class FitRetry {
  private static final int MOST = 10;

  private Tally first;
  private boolean differs;

  private FitRetry() {}

  /**
   * Runs jobs as {@link Failures#unwrapped} does. Each attempt must read the input afresh, and hand
   * what it read to the consumer that it is given.
   */
  public static <T> T run(Progress progress, Function<Consumer<Tally>, T> attempt) {
    FitRetry attempts = new FitRetry();
    for (int count = 1; ; count++) {
      try {
        return Failures.unwrapped(() -> attempt.apply(attempts::compare));
      } catch (Exception e) { // Scala throws the checked SparkException without declaring it.
        if (attempts.differs || count == MOST || !isWorthAnother(e)) {
          throw e;
        }
        progress.report(
            "part of the input came back in another arrangement, so the fit starts again");
      }
    }
  }

  private void compare(Tally input) {
    first = first == null ? input : first;
    differs = !first.agrees(input);
    if (differs) {
      throw BadInputException.changed();
    }
  }

  /** Spark ends a job itself when it sees that a shuffle's output has changed under it. */
  private static boolean isWorthAnother(Throwable failure) {
    String changed = BadInputException.changed().getMessage();
    return Failures.causes(failure)
        .map(cause -> String.valueOf(cause.getMessage()))
        .anyMatch(
            message ->
                message.contains(changed)
                    || message.matches(
                        "(?s).*(stage with indeterminate output|cannot rollback|indeterminate results).*"));
  }
}
