package prestoml.events;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import prestoml.data.label.StageNames;
import prestoml.parse.Cells;
import prestoml.spark.sql.Schemas;
import prestoml.util.BadInputException;

/**
 * How long after a journey's start each stage counts.
 *
 * @param micros for each stage; {@link #NONE} for one without a window
 */
record Windows(long[] micros) implements Serializable {
  private static final long NONE = Long.MAX_VALUE;

  private static final Pattern LENGTH =
      Pattern.compile(
          "(?i)(\\d{1,9}(?:\\.\\d+)?)\\h?(?:(s|secs?|seconds?)|(m|mins?|minutes?)|(h|hrs?|hours?)|(d|days?)|(w|weeks?))");

  private static final long[] UNIT_SECONDS = {1, 60, 3600, 86_400, 604_800};

  /**
   * A stage without a window of its own has the one given for all, or else that of the next stage,
   * on the way to which it lies.
   */
  static Windows of(List<String> given, StageNames stages) {
    long[] micros = new long[stages.stages().size()];
    Arrays.fill(micros, NONE);
    for (String entry : given) {
      int equals = entry.lastIndexOf('=');
      // The first stage has no window, so its place holds the one for all.
      int stage = equals < 0 ? 0 : stages.indexOf(Cells.level(entry.substring(0, equals)));
      if ((equals >= 0 && stage <= 0) || micros[stage] != NONE) {
        throw new BadInputException(
            "The window %s must be for a stage after the first, and its only one. The stages are %s.",
            Cells.quote(entry), Schemas.list(stages.stages()));
      }
      micros[stage] = length(entry.substring(equals + 1));
    }
    for (int k = micros.length - 1; k > 0; k--) {
      micros[k] =
          micros[k] != NONE
              ? micros[k]
              : micros[0] != NONE || k + 1 == micros.length ? micros[0] : micros[k + 1];
    }
    return new Windows(micros);
  }

  private static long length(String text) {
    Matcher length = LENGTH.matcher(Cells.text(text));
    if (!length.matches() || Double.parseDouble(length.group(1)) == 0) {
      throw new BadInputException(
          "A window cannot be %s. Write its length as in 90s, 30m, 1h, 7d or 2w.",
          Cells.quote(text));
    }
    int unit =
        IntStream.range(0, UNIT_SECONDS.length)
            .filter(i -> length.group(i + 2) != null)
            .findFirst()
            .orElseThrow();
    return Math.round(
        Math.min(1e18, Double.parseDouble(length.group(1)) * 1e6 * (double) UNIT_SECONDS[unit]));
  }

  boolean any() {
    return Arrays.stream(micros).anyMatch(window -> window != NONE);
  }

  long longest() {
    return longestUpTo(micros.length - 1);
  }

  long longestUpTo(int stage) {
    return Arrays.stream(micros, 1, stage + 1).filter(window -> window != NONE).max().orElse(0);
  }

  /** Whether a stage counts so long after the start. */
  boolean holds(int stage, long elapsed) {
    return elapsed <= micros[stage];
  }

  /**
   * How many stages after the first have closed so long after the start, each with all before it.
   */
  int closed(long elapsed) {
    int stage = 1;
    while (stage < micros.length && (micros[stage] == NONE || elapsed >= micros[stage])) {
      stage++;
    }
    return stage - 1;
  }
}
