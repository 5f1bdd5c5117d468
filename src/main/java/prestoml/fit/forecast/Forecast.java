package prestoml.fit.forecast;

import java.util.Arrays;
import java.util.stream.IntStream;
import prestoml.fit.forecast.StructuralModel.Series;
import prestoml.fit.forecast.StructuralModel.Smoothed;
import prestoml.model.DayCount;
import prestoml.model.Reach;
import prestoml.util.Matrices;

/**
 * Each day's effect on the log-odds, past and to come, from the days' counts. A boundary has the
 * effect of the one before, and a {@link StructuralModel} of its own on top, so a rare stage
 * follows a common one unless its own events say otherwise. docs/internals/time.md has the method.
 *
 * @param effects without the weekday's, as [boundary][day]
 * @param weekdays as [boundary][weekday], from Monday
 * @param variances of the effects, as [boundary][day]
 * @param weekdayScales the learned standard deviation of what each boundary adds to a weekday's
 *     effect
 */
public record Forecast(
    double[][] effects, double[][] weekdays, double[][] variances, double[] weekdayScales) {
  /** The counts are made Gaussian about the last estimate so many times. */
  private static final int ROUNDS = 4;

  // The standard deviation that weekdays' effects start from, at the first boundary and at later
  // ones, and what its pull is worth in well-informed effects.
  private static final double FIRST_WEEKDAYS = 0.15;
  private static final double LATER_WEEKDAYS = 0.05;
  private static final double WEEKDAY_PULL = 2;

  /**
   * {@code days} rise, and are counted from 1970. {@code counts} are as [boundary][day], and {@link
   * DayCount#NONE} where the effect is to be forecast.
   */
  public static Forecast of(long[] days, DayCount[][] counts, boolean withWeekdays) {
    int boundaries = counts.length;
    Forecast forecast =
        new Forecast(
            new double[boundaries][],
            new double[boundaries][],
            new double[boundaries][],
            new double[boundaries]);
    // Each is summed over the boundaries so far.
    double[] values = new double[days.length];
    double[] lasting = new double[days.length];
    double[] effects = new double[days.length];
    double[] variances = new double[days.length];
    double[] weekdays = new double[7];
    double earlierLift = 0;
    for (int k = 0; k < boundaries; k++) {
      double weekday = !withWeekdays ? 0 : k == 0 ? FIRST_WEEKDAYS : LATER_WEEKDAYS;
      DayCount[] own = new DayCount[days.length];
      DayCount[] line = counts[k];
      Arrays.setAll(own, t -> line[t].raised(values[t]));
      Estimate estimate = smooth(days, own, weekday);
      Smoothed fit = estimate.smoothed;
      forecast.weekdayScales[k] = estimate.weekdayScale;
      Matrices.addTo(values, fit.values());
      Matrices.addTo(lasting, fit.lasting());
      Matrices.addTo(weekdays, fit.weekdays());

      // Duan's smearing estimate: what the passing effects add to the mean chance of a day.
      double lift = DayCount.shiftToMeet(line, lasting);
      // The intercept's own variance is counted elsewhere.
      double ofMean =
          1 / IntStream.range(0, days.length).mapToDouble(t -> line[t].curvature(values[t])).sum();
      for (int t = 0; t < days.length; t++) {
        effects[t] +=
            fit.values()[t]
                - fit.weekdays()[Series.weekday(days[t])]
                + (line[t].trials() == 0 ? lift - earlierLift : 0);
        variances[t] += Math.max(0, fit.variances()[t] - ofMean);
      }
      earlierLift = lift;
      forecast.effects[k] = effects.clone();
      forecast.weekdays[k] = weekdays.clone();
      forecast.variances[k] = variances.clone();
    }
    return forecast;
  }

  private record Estimate(Smoothed smoothed, double weekdayScale) {}

  /** By Newton's method, which is iteratively reweighted smoothing. */
  private static Estimate smooth(long[] days, DayCount[] counts, double startingWeekday) {
    double common = DayCount.shiftToMeet(counts, new double[days.length]);
    double[] at = Arrays.stream(counts).mapToDouble(day -> start(day, common)).toArray();
    double weekday = startingWeekday;
    for (int round = 1; ; round++) {
      double[] precisions = new double[days.length];
      double[] values = new double[days.length];
      for (int t = 0; t < days.length; t++) {
        precisions[t] = counts[t].curvature(at[t]);
        double residual = counts[t].events() - counts[t].trials() * counts[t].chance(at[t]);
        values[t] = precisions[t] > 0 ? at[t] + residual / precisions[t] : 0;
      }
      Smoothed fit = ModelAverage.smooth(new Series(days, values, precisions), weekday);
      if (round == ROUNDS) {
        return new Estimate(fit, weekday);
      }
      Arrays.setAll(at, t -> at[t] + Math.max(-1, Math.min(1, fit.values()[t] - at[t])));
      weekday = weekday == 0 ? 0 : updated(weekday, startingWeekday, fit);
    }
  }

  /** The day's own effect, pulled toward the common one by about one event. */
  private static double start(DayCount day, double common) {
    double chance = day.chance(common);
    double more = 1 / Math.max(1e-300, chance * (1 - chance));
    double own =
        (Reach.logit((day.events() + more * chance) / (day.trials() + more)) - day.offset())
            / day.response();
    return Double.isFinite(own) ? own : common;
  }

  /** MacKay's update of the weekdays' standard deviation. */
  private static double updated(double deviation, double start, Smoothed fit) {
    double squares = Arrays.stream(fit.weekdays()).map(effect -> effect * effect).sum();
    double informed =
        Arrays.stream(fit.weekdayVariances()).map(own -> 1 - own / (deviation * deviation)).sum();
    return Math.sqrt((squares + WEEKDAY_PULL * start * start) / (informed + WEEKDAY_PULL));
  }
}
