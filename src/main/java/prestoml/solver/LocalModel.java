package prestoml.solver;

import java.util.List;

/**
 * The problem that one step solves: the loss's quadratic approximation at {@code start}, plus the
 * penalty, within a box.
 *
 * @param corrections the low-rank updates of {@code base}; see {@link Secants#corrections}
 * @param radius the most that a coefficient may change the log-odds of a typical row that has its
 *     feature. Without it one rare feature's wild step would force all steps to be shortened.
 */
record LocalModel(
    double[][] start,
    double[][] gradient,
    Curvature base,
    List<double[][]> corrections,
    Penalty[] penalties,
    WorkingSet workingSet,
    double radius) {

  /** Slopes and steps this small, in log-odds, are rounding error. */
  static final double NOISE = 1e-13;

  private static final int MOST_ROUNDS = 60;

  /** The step is accurate enough once a round changes it by this share. */
  private static final double ACCURACY = 3e-3;

  // The same where some slots lack off-diagonal terms, and the model itself is no better than this.
  private static final int MOST_ROUGH_ROUNDS = 8;
  private static final double ROUGH_ACCURACY = 3e-2;

  /**
   * The model's minimiser. Coordinate sweeps decide which differences are zero; conjugate gradients
   * then move the others together, which sweeps do slowly when features are correlated.
   */
  double[][] minimise() {
    double[][] point = Coordinates.copy(start, penalties.length);
    CoordinateSweep sweep = new CoordinateSweep(this, point);
    sweep.run();
    boolean rough = base.core() > 0 && base.core() < base.slots();
    double accuracy = rough ? ROUGH_ACCURACY : ACCURACY;
    for (int round = 0; round < (rough ? MOST_ROUGH_ROUNDS : MOST_ROUNDS); round++) {
      double[][] before = Coordinates.copy(point, penalties.length);
      sweep.run();
      boolean solved = new ActiveSetCg(this, point, sweep).descend();
      sweep.restart();
      sweep.run();
      double change = size(before, point);
      if (change <= NOISE || change <= (solved ? 1 : 0.1) * accuracy * size(start, point)) {
        break;
      }
    }
    return point;
  }

  /** The most that any one coefficient's change moves any row's log-odds. */
  private double size(double[][] from, double[][] to) {
    return Coordinates.largest(Coordinates.minus(to, from), workingSet.extreme());
  }

  /** The quadratic's Hessian times {@code direction}. */
  double[][] times(double[][] direction) {
    return Secants.times(base, corrections, direction);
  }

  /** How far one coefficient may go in {@code direction}, 1 or -1, inside the box. */
  double room(double[][] point, int boundary, int slot, double direction) {
    return Math.max(
        0,
        radius / workingSet.typical()[slot]
            - direction * (point[boundary][slot] - start[boundary][slot]));
  }
}
