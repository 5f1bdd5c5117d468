package prestoml.model;

import java.io.Serializable;
import prestoml.util.Checks;

/**
 * One day's rows at one boundary, as a binomial observation of that day's effect. They are expected
 * to have {@code trials * sigmoid(offset + response * effect)} events.
 *
 * @param trials with {@code events}, as many independent ones as the weights stand for
 * @param offset what the other terms predict for the rows
 * @param response at most 1: predictions that differ from each other move their mean by less than a
 *     shift of them all
 */
public record DayCount(double trials, double events, double offset, double response)
    implements Serializable {
  public static final DayCount NONE = new DayCount(0, 0, 0, 1);

  private static final int NEWTON_STEPS = 20;

  public DayCount {
    Checks.require(
        events >= 0
            && events <= trials
            && response > 0
            && Double.isFinite(trials + offset + response),
        "a day's count is out of range");
  }

  public double chance(double effect) {
    return Reach.sigmoid(offset + response * effect);
  }

  /**
   * How fast the expected events rise with the effect, which is also the precision of its estimate.
   */
  public double curvature(double effect) {
    return trials * response * chance(effect) * Reach.sigmoid(-offset - response * effect);
  }

  /** Once the other terms' predictions have risen by so much. */
  public DayCount raised(double logOdds) {
    return new DayCount(trials, events, offset + response * logOdds, response);
  }

  /** With more rows of the same day. */
  public DayCount plus(DayCount other) {
    if (trials == 0 || other.trials == 0) {
      return trials == 0 ? other : this;
    }
    double share = trials / (trials + other.trials);
    return new DayCount(
        trials + other.trials,
        events + other.events,
        Reach.logit(share * chance(0) + (1 - share) * other.chance(0)),
        share * response + (1 - share) * other.response);
  }

  /** What must be added to all these effects for the expected events to be the observed. */
  public static double shiftToMeet(DayCount[] counts, double[] effects) {
    double shift = 0;
    for (int step = 0; step < NEWTON_STEPS; step++) {
      double residual = 0;
      double curvature = Double.MIN_NORMAL;
      for (int t = 0; t < counts.length; t++) {
        residual += counts[t].events() - counts[t].trials() * counts[t].chance(effects[t] + shift);
        curvature += counts[t].curvature(effects[t] + shift);
      }
      shift += Math.max(-1, Math.min(1, residual / curvature));
    }
    return shift;
  }
}
