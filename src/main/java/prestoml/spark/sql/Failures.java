package prestoml.spark.sql;

import java.io.EOFException;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;
import prestoml.util.BadInputException;

/** Finds the user's mistake inside a failed job. */
public final class Failures {
  private Failures() {}

  /** Runs jobs, and rethrows a {@link BadInputException} from an executor as if it arose here. */
  public static <T> T unwrapped(Supplier<T> jobs) {
    try {
      return jobs.get();
    } catch (Exception e) { // Scala throws the checked SparkException without declaring it.
      Optional<BadInputException> cause = find(e, BadInputException.class);
      if (cause.isPresent()) {
        throw new BadInputException(cause.get().getMessage());
      }
      throw e;
    }
  }

  /** The first exception of a type in a chain of causes. */
  public static <T extends Throwable> Optional<T> find(Throwable failure, Class<T> type) {
    return causes(failure).filter(type::isInstance).map(type::cast).findFirst();
  }

  /** Of its message, or else of what its type says. */
  public static String firstLine(Throwable failure) {
    String kind =
        failure instanceof EOFException
            ? "it is empty, or ends early"
            : failure.getClass().getSimpleName();
    return Objects.toString(failure.getMessage(), "").strip().lines().findFirst().orElse(kind);
  }

  /** The last of the causes. */
  public static Throwable root(Throwable failure) {
    return causes(failure).reduce((outer, inner) -> inner).orElseThrow();
  }

  /** The failure, then its cause, and so on. */
  public static Stream<Throwable> causes(Throwable failure) {
    return Stream.iterate(failure, Objects::nonNull, Throwable::getCause);
  }
}
