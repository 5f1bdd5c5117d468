package prestoml.solver;

/**
 * The penalty on one slot's coefficients, a chain that runs across the boundaries.
 *
 * @param moves the directions that coordinate descent takes
 * @param lastFree boundaries after this one share its coefficient
 * @param l1 the weight of |difference|
 * @param l2 the weight of difference squared, halved
 * @param stiffness a factor on {@code l2} for the anchor, then for the difference before each later
 *     boundary
 * @param ownL1 the weight of |coefficient|
 */
record Chain(
    Move[] moves,
    int lastFree,
    int anchor,
    double l1,
    double l2,
    double[] stiffness,
    double ownL1) {

  /**
   * Shifting the coefficients of boundaries {@code from} to {@code to}, inclusive, by one amount.
   */
  record Move(int from, int to) {}

  double value(double[][] point, int slot) {
    double sum = elastic(0, point[anchor][slot]) + ownL1 * Math.abs(point[0][slot]);
    for (int k = 1; k < point.length; k++) {
      sum += elastic(k, point[k][slot] - point[k - 1][slot]) + ownL1 * Math.abs(point[k][slot]);
    }
    return sum;
  }

  /** The penalty on coefficients that count for so many times as much. */
  Chain scaled(double factor) {
    return new Chain(
        moves, lastFree, anchor, l1 * factor, l2 * factor * factor, stiffness, ownL1 * factor);
  }

  /** The ridge weight of the anchor, at 0, or of the difference before boundary k. */
  double ridge(int k) {
    return l2 * stiffness[k];
  }

  /** Whether this is a ridge on the first boundary and on every difference, and nothing else. */
  boolean isGaussian() {
    return l1 == 0 && ownL1 == 0 && l2 > 0 && anchor == 0 && lastFree == stiffness.length - 1;
  }

  private double elastic(int k, double difference) {
    return l1 * Math.abs(difference) + 0.5 * ridge(k) * difference * difference;
  }

  /**
   * Lists the penalty's terms that a shift of the boundaries {@code from} to {@code to} changes.
   */
  void termsAlong(double[][] point, int slot, int from, int to, Terms terms) {
    terms.clear();
    if (from > 0) {
      terms.add(point[from][slot], point[from - 1][slot], l1, ridge(from));
    }
    if (to < point.length - 1) {
      terms.add(point[to][slot], point[to + 1][slot], l1, ridge(to + 1));
    }
    if (from <= anchor && anchor <= to) {
      terms.add(point[anchor][slot], 0, l1, ridge(0));
    }
    for (int k = from; ownL1 > 0 && k <= to; k++) {
      terms.add(point[k][slot], 0, ownL1, 0);
    }
  }

  /** Whether boundary k must move with the one before it, for a small step to meet no kink. */
  boolean joined(double[][] point, int slot, int k) {
    return k > lastFree || (l1 > 0 && point[k][slot] == point[k - 1][slot]);
  }

  /** How far the slot can go along {@code direction} before it meets a kink. */
  double roomAlong(double[][] point, double[][] direction, int slot) {
    double room = Double.POSITIVE_INFINITY;
    for (int k = 0; k < point.length; k++) {
      if (ownL1 > 0 || (k == anchor && l1 > 0)) {
        room = Math.min(room, untilZero(point[k][slot], direction[k][slot]));
      }
      if (k > 0 && l1 > 0) {
        room =
            Math.min(
                room,
                untilZero(
                    point[k][slot] - point[k - 1][slot],
                    direction[k][slot] - direction[k - 1][slot]));
      }
    }
    return room;
  }

  private static double untilZero(double value, double rate) {
    return value * rate < 0 ? -value / rate : Double.POSITIVE_INFINITY;
  }

  /** Adds the ridge part's Hessian times {@code direction}. */
  void addRidge(double[][] direction, int slot, double[][] into) {
    into[anchor][slot] += ridge(0) * direction[anchor][slot];
    for (int k = 1; k < direction.length; k++) {
      double pull = ridge(k) * (direction[k][slot] - direction[k - 1][slot]);
      into[k][slot] += pull;
      into[k - 1][slot] -= pull;
    }
  }

  /**
   * The factor by which the penalty must grow to hold a slot at zero against {@code gradient}, one
   * value for each boundary. A direction without an L1 term counts as {@code ifFree}.
   */
  double pressure(double[] gradient, double ifFree) {
    double pressure = 0;
    for (Move move : moves) {
      double slope = 0;
      for (int k = move.from; k <= move.to; k++) {
        slope += gradient[k];
      }
      double kinks =
          (move.from > 0 ? 1 : 0)
              + (move.to < gradient.length - 1 ? 1 : 0)
              + (move.from <= anchor && anchor <= move.to ? 1 : 0);
      double resistance = kinks * l1 + (move.to - move.from + 1) * ownL1;
      pressure = Math.max(pressure, resistance > 0 ? Math.abs(slope) / resistance : ifFree);
    }
    return pressure;
  }
}
