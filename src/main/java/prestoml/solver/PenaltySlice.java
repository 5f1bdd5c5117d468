package prestoml.solver;

/**
 * The penalty along one move, as a function of the shift t: a sum of terms l1 |value + t - target|
 * + l2 / 2 (value + t - target)^2. Reused from move to move.
 */
final class PenaltySlice {
  private final double[] values;
  private final double[] targets;
  private final double[] weights;
  private int count;

  /** The slope at t = 0 of the terms that are smooth there. */
  double slope;

  /** The L1 weight of the terms that have their kink at t = 0. */
  double friction;

  double curvature;

  /** The side of zero that the values must stay on, or 0; and how near the nearest of them is. */
  private int side;

  private double slack;

  PenaltySlice(int boundaries) {
    values = new double[boundaries + 3];
    targets = new double[boundaries + 3];
    weights = new double[boundaries + 3];
  }

  void clear() {
    count = 0;
    slope = 0;
    friction = 0;
    curvature = 0;
    side = 0;
    slack = Double.POSITIVE_INFINITY;
  }

  /** One term's value. */
  static double elastic(double value, double l1, double l2) {
    return l1 * Math.abs(value) + 0.5 * l2 * value * value;
  }

  /** Keeps a value at or above zero if {@code sign} is 1, and at or below if it is -1. */
  void limit(double value, int sign) {
    side = sign;
    slack = Math.min(slack, sign * value);
  }

  /** Whether a kink or a limit lies at t = 0. */
  boolean held() {
    return friction > 0 || slack <= 0;
  }

  void add(double value, double target, double l1, double l2) {
    curvature += l2;
    if (value == target) {
      friction += l1;
      return;
    }
    slope += l2 * (value - target) + (value > target ? l1 : -l1);
    if (l1 > 0) {
      values[count] = value;
      targets[count] = target;
      weights[count++] = l1;
    }
  }

  /**
   * How far to go in {@code direction}, 1 or -1, to minimise a function that starts downhill at the
   * rate {@code fall}, bends by {@code bend}, and has these terms' kinks and limit.
   */
  double distance(double direction, double fall, double bend) {
    double unlimited = overKinks(direction, fall, bend);
    return direction * side < 0 ? Math.min(slack, unlimited) : unlimited;
  }

  private double overKinks(double direction, double fall, double bend) {
    double position = 0;
    double rate = fall;
    while (rate > 0) {
      double kink = Double.POSITIVE_INFINITY;
      double weight = 0;
      for (int i = 0; i < count; i++) {
        double away = direction * (targets[i] - values[i]);
        if (away > position && away <= kink) {
          weight = weights[i] + (away == kink ? weight : 0);
          kink = away;
        }
      }
      if (position + rate / bend <= kink) {
        return position + rate / bend;
      }
      rate -= bend * (kink - position) + 2 * weight;
      position = kink;
    }
    return position;
  }

  /** value + shift, except that a value which lands on its kink lands there exactly. */
  double shifted(double value, double shift) {
    for (int i = 0; i < count; i++) {
      if (values[i] == value && targets[i] - value == shift) {
        return targets[i];
      }
    }
    return value + shift;
  }
}
