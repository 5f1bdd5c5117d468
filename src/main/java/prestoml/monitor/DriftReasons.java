package prestoml.monitor;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import prestoml.data.distribution.BinCounts;
import prestoml.data.distribution.DriftRule;
import prestoml.data.distribution.Gauge;
import prestoml.model.Baseline;
import prestoml.model.Hellinger;
import prestoml.parse.Cells;
import prestoml.util.Indices;
import prestoml.util.Text;

/** Says how a column has drifted. Each sentence follows the column's name. */
final class DriftReasons {
  static final String HOURS = "had hours in training, and now has none, or only midnight.";

  /** A level that should have had fewer rows may be absent by chance. */
  private static final int MISSED_ROWS = 10;

  private DriftReasons() {}

  static String of(DriftRule rule, DriftRule.Change change) {
    return switch (change) {
      case GAPS -> missing(rule.now().missing(), rule.baseline().missing());
      case STRAYS ->
          outside(rule.gauge(), rule.now().outside(), rule.usual().mean())
              + vanished(rule.baseline(), rule.now());
      case SHAPE -> moved(rule.gauge(), rule.baseline(), rule.now().shares());
    };
  }

  /** {@code before} is NaN if it is not known. */
  static String missing(double now, double before) {
    return Text.format(
        "is missing in %s of the rows%s.",
        Text.share(now),
        Double.isNaN(before) ? "" : ", against " + Text.share(before) + " in training");
  }

  /** {@code usual} is NaN if it is not known. */
  static String outside(Gauge gauge, double now, double usual) {
    if (gauge instanceof Gauge.Amount own) {
      return Text.format(
          "%sis outside the training range of %s to %s in %s of the rows.",
          aspect(gauge), Cells.rounded(own.low()), Cells.rounded(own.high()), Text.share(now));
    }
    return Text.format(
        "%shas values that the model has not seen in %s of the rows%s.",
        aspect(gauge),
        Text.share(now),
        Double.isNaN(usual) ? "" : ", where " + Text.share(usual) + " is usual");
  }

  /** The commonest level that has all but gone, which may be the one that was renamed. */
  private static String vanished(Baseline baseline, BinCounts counts) {
    double[] now = counts.shares();
    List<String> levels = Objects.requireNonNullElse(baseline.bins().levels(), List.of());
    double[] before = baseline.shares();
    return IntStream.range(0, levels.size())
        .filter(i -> before[i] * (double) counts.count() >= MISSED_ROWS && now[i] < before[i] / 10)
        .mapToObj(
            i ->
                Text.format(
                    " It is %s in %s of the rows, against %s in training.",
                    Cells.quote(levels.get(i)), Text.share(now[i]), Text.share(before[i])))
        .findFirst()
        .orElse("");
  }

  /** By the level that has changed most, or the edge at which the rows have. */
  private static String moved(Gauge gauge, Baseline baseline, double[] now) {
    double[] before = baseline.shares().clone();
    double[] after = now.clone();
    List<String> names = new ArrayList<>();
    if (baseline.bins().edges() != null) {
      Arrays.parallelPrefix(before, Double::sum);
      Arrays.parallelPrefix(after, Double::sum);
      for (double edge : baseline.bins().edges()) {
        // A flag has one edge, between its only two values.
        names.add(
            gauge instanceof Gauge.Amount own
                    && edge == own.low() / 2 + own.high() / 2
                    && now.length == 2
                ? Cells.rounded(own.low())
                : "under " + Cells.rounded(edge));
      }
    } else {
      baseline.bins().levels().forEach(level -> names.add(Cells.quote(level)));
    }
    int most =
        names.isEmpty() ? -1 : Indices.least(names.size(), i -> -Math.abs(after[i] - before[i]));
    return most < 0 || Hellinger.distance(before[most], after[most]) < DriftRule.LEAST_DISTANCE / 2
        ? aspect(gauge) + "is distributed otherwise than in training."
        : Text.format(
            "%sis %s in %s of the rows, against %s in training.",
            aspect(gauge), names.get(most), Text.share(after[most]), Text.share(before[most]));
  }

  /** For a variable that is not the column's plain value. */
  private static String aspect(Gauge gauge) {
    return gauge.name().equals(gauge.column()) ? "" : "(as " + Cells.quote(gauge.name()) + ") ";
  }
}
