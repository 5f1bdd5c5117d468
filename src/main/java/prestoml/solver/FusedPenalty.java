package prestoml.solver;

import java.util.ArrayList;
import java.util.List;

/**
 * The paper's penalty: an elastic net on the anchor and on each difference between neighbours.
 *
 * @param anchorL1 the weight of |anchor|
 * @param l1 the weight of |difference|
 * @param l2 the weight of the square of either, halved
 * @param stiffness a factor on {@code l2} for the anchor, then for the difference before each later
 *     boundary
 * @param ownL1 the weight of |coefficient|
 * @param sign 1 keeps every coefficient at or above zero, -1 at or below, and 0 leaves them free
 */
record FusedPenalty(
    Ties ties, double anchorL1, double l1, double l2, double[] stiffness, double ownL1, int sign)
    implements Penalty, Facet {
  static FusedPenalty ridge(Ties ties, double l2, double[] stiffness) {
    return new FusedPenalty(ties, 0, 0, l2, stiffness, 0, 0);
  }

  /**
   * With a kink or a limit on each coefficient, the penalty is not separable in the differences.
   */
  private Move[] moves() {
    return ownL1 > 0 || sign != 0 ? ties.runs() : ties.outward();
  }

  @Override
  public double value(double[][] point, int slot) {
    double sum =
        PenaltySlice.elastic(point[ties.anchor()][slot], anchorL1, ridge(0))
            + ownL1 * Math.abs(point[0][slot]);
    for (int k = 1; k < point.length; k++) {
      sum +=
          PenaltySlice.elastic(point[k][slot] - point[k - 1][slot], l1, ridge(k))
              + ownL1 * Math.abs(point[k][slot]);
    }
    return sum;
  }

  @Override
  public FusedPenalty scaled(double factor) {
    return new FusedPenalty(
        ties,
        anchorL1 * factor,
        l1 * factor,
        l2 * factor * factor,
        stiffness,
        ownL1 * factor,
        sign);
  }

  private double ridge(int k) {
    return l2 * stiffness[k];
  }

  @Override
  public double precision(int k) {
    boolean smooth = anchorL1 == 0 && l1 == 0 && ownL1 == 0 && sign == 0;
    return smooth && ties.anchor() == 0 && ties.lastFree() == stiffness.length - 1 ? ridge(k) : 0;
  }

  @Override
  public double pressure(double[] gradient, double ifFree) {
    double pressure = 0;
    for (Move move : moves()) {
      double slope = move.slope(gradient);
      double gaps = (move.from() > 0 ? 1 : 0) + (move.to() < gradient.length - 1 ? 1 : 0);
      double resistance =
          gaps * l1 + (move.covers(ties.anchor()) ? anchorL1 : 0) + move.length() * ownL1;
      double push = sign == 0 ? Math.abs(slope) : -sign * slope;
      pressure = Math.max(pressure, resistance > 0 ? push / resistance : ifFree);
    }
    return pressure;
  }

  @Override
  public void update(CoordinateSweep sweep, double[][] point, int slot) {
    // A step on a face that ends at the limit may pass it by a rounding error.
    for (int k = 0; sign != 0 && k < point.length; k++) {
      point[k][slot] = sign * point[k][slot] < 0 ? 0 : point[k][slot];
    }
    for (Move move : moves()) {
      sliceAlong(point, slot, move, sweep.slice);
      sweep.descend(slot, move);
    }
  }

  @Override
  public void sliceAlong(double[][] point, int slot, Move move, PenaltySlice slice) {
    int from = move.from();
    int to = move.to();
    slice.clear();
    if (from > 0) {
      slice.add(point[from][slot], point[from - 1][slot], l1, ridge(from));
    }
    if (to < point.length - 1) {
      slice.add(point[to][slot], point[to + 1][slot], l1, ridge(to + 1));
    }
    if (move.covers(ties.anchor())) {
      slice.add(point[ties.anchor()][slot], 0, anchorL1, ridge(0));
    }
    for (int k = from; ownL1 > 0 && k <= to; k++) {
      slice.add(point[k][slot], 0, ownL1, 0);
    }
    for (int k = from; sign != 0 && k <= to; k++) {
      slice.limit(point[k][slot], sign);
    }
  }

  @Override
  public Facet facet(double[][] point, int slot) {
    return this;
  }

  @Override
  public List<Move> runs(double[][] point, int slot) {
    List<Move> runs = new ArrayList<>(point.length);
    for (int from = 0, k = 1; k <= point.length; k++) {
      if (k == point.length
          || (k <= ties.lastFree() && (l1 == 0 || point[k][slot] != point[k - 1][slot]))) {
        runs.add(new Move(from, k - 1));
        from = k;
      }
    }
    return runs;
  }

  @Override
  public double roomAlong(double[][] point, double[][] direction, int slot) {
    double room = Double.POSITIVE_INFINITY;
    for (int k = 0; k < point.length; k++) {
      if (ownL1 > 0 || sign != 0 || (k == ties.anchor() && anchorL1 > 0)) {
        room = Math.min(room, Facet.untilZero(point[k][slot], direction[k][slot]));
      }
      if (k > 0 && l1 > 0) {
        room =
            Math.min(
                room,
                Facet.untilZero(
                    point[k][slot] - point[k - 1][slot],
                    direction[k][slot] - direction[k - 1][slot]));
      }
    }
    return room;
  }

  @Override
  public void addRidge(double[][] direction, int slot, double[][] into) {
    into[ties.anchor()][slot] += ridge(0) * direction[ties.anchor()][slot];
    for (int k = 1; k < direction.length; k++) {
      double pull = ridge(k) * (direction[k][slot] - direction[k - 1][slot]);
      into[k][slot] += pull;
      into[k - 1][slot] -= pull;
    }
  }
}
