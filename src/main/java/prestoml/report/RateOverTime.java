package prestoml.report;

import java.time.LocalDate;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import prestoml.feature.TimeTerm;
import prestoml.model.DayCount;
import prestoml.model.FunnelData;
import prestoml.parse.Cells;
import prestoml.util.Text;

/**
 * How the rate moved, for rows of the training table's usual kind on its average weekday. The
 * arrays are as [boundary][day]. The report's script reads these components by name.
 *
 * @param days those with rows, then those to come until the model is old
 * @param seen how many had rows
 * @param observed the share of each day's own rows that reached the stage; NaN where none counts
 * @param low with {@code high}, a band that is meant to hold the rate nine times in ten
 */
public record RateOverTime(
    String column,
    List<String> days,
    int seen,
    double[][] observed,
    double[][] rates,
    double[][] low,
    double[][] high) {
  private static final int WEEK = 7;

  static RateOverTime of(FunnelData data, TimeTerm time) {
    int boundaries = data.boundaries().count();
    int shown = time.firstOld();
    RateOverTime result =
        new RateOverTime(
            time.source().column(),
            time.days().subList(0, shown),
            time.observed(),
            new double[boundaries][shown],
            new double[boundaries][shown],
            new double[boundaries][shown],
            new double[boundaries][shown]);
    int start = data.features().start(time);
    double[][] coefficients = data.boundaries().dense();
    float[][] variances =
        data.laplace().terms().get(data.features().terms().indexOf(time)).covariances();
    for (int k = 0; k < boundaries; k++) {
      int boundary = k;
      DayCount[] counts =
          data.days().stream().map(day -> day.get(boundary)).toArray(DayCount[]::new);
      double[] effects = Arrays.copyOfRange(coefficients[k], start, start + shown);
      DayCount usual = Arrays.stream(counts).reduce(DayCount.NONE, DayCount::plus);
      DayCount[] alike =
          Arrays.stream(counts)
              .map(
                  day -> new DayCount(day.trials(), day.events(), usual.offset(), usual.response()))
              .toArray(DayCount[]::new);
      DayCount typical = usual.raised(DayCount.shiftToMeet(alike, effects));
      for (int t = 0; t < shown; t++) {
        double margin = FunnelReport.BAND * Math.sqrt(variances[k][t]);
        result.observed[k][t] =
            t < counts.length && counts[t].trials() > 0
                ? counts[t].events() / counts[t].trials()
                : Double.NaN;
        result.rates[k][t] = typical.chance(effects[t]);
        result.low[k][t] = typical.chance(effects[t] - margin);
        result.high[k][t] = typical.chance(effects[t] + margin);
      }
    }
    return result;
  }

  /** By week, or by day where the rows span under two. Empty for a single day. */
  Optional<String> text(List<String> stages) {
    LocalDate first = LocalDate.parse(days.get(0));
    LocalDate last = LocalDate.parse(days.get(seen - 1));
    int length = first.plusDays(2 * WEEK - 1).isAfter(last) ? 1 : WEEK;
    String unit = length == 1 ? " day" : " week";
    TextTable table = new TextTable("reached", "first" + unit, "last" + unit, "next" + unit);
    for (int k = 0; k < rates.length; k++) {
      table.add(
          stages.get(k + 1),
          mean(k, first, length),
          mean(k, last.minusDays(length - 1), length),
          mean(k, last.plusDays(1), length));
    }
    return seen < 2
        ? Optional.empty()
        : Optional.of(
            Text.format(
                "How the rate moved by %s, from %s to %s (for the same kind of rows)\n%s",
                Cells.quote(column), first, last, table));
  }

  private String mean(int boundary, LocalDate from, int length) {
    return TextTable.percent(
        IntStream.range(0, days.size())
            .filter(
                t ->
                    days.get(t).compareTo(from.toString()) >= 0
                        && days.get(t).compareTo(from.plusDays(length).toString()) < 0)
            .mapToDouble(t -> rates[boundary][t])
            .average()
            .orElseThrow());
  }
}
