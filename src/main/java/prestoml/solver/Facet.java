package prestoml.solver;

import java.util.List;

/**
 * One slot's part in a {@link ActiveSetCg}: a quadratic that has the penalty's value and slope at a
 * point, and is nowhere below it up to the nearest kinks.
 */
interface Facet {
  /**
   * The moves that may meet no kink at once. Those whose {@link PenaltySlice} are held stay put.
   */
  List<Move> runs(double[][] point, int slot);

  /** Lists the terms that a move changes. */
  void sliceAlong(double[][] point, int slot, Move move, PenaltySlice slice);

  /** Adds the quadratic's Hessian times {@code direction}. */
  void addRidge(double[][] direction, int slot, double[][] into);

  /** How far the slot can go along {@code direction} before it meets a kink. */
  double roomAlong(double[][] point, double[][] direction, int slot);

  /** How long a value that changes at this rate takes to reach zero. */
  static double untilZero(double value, double rate) {
    return value * rate < 0 ? -value / rate : Double.POSITIVE_INFINITY;
  }
}
