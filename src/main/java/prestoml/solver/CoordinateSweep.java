package prestoml.solver;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;

/** Proximal coordinate updates on a {@link LocalModel}: each move is minimised exactly, in turn. */
final class CoordinateSweep {
  private final LocalModel model;
  private final double[][] point;

  /**
   * As [(slot * boundaries + boundary) * loads.length + correction], so that a move's are together.
   */
  private final double[] corrections;

  /** Each correction's dot product with the move at hand. */
  private final double[] overlaps;

  /** For a penalty to fill before each {@link #descend}. */
  final PenaltySlice slice;

  /** By slot, for those that have asked. */
  private final Map<Integer, Axes> axes = new HashMap<>();

  /** The model's gradient at the point, apart from the low-rank corrections. */
  private double[][] slopes;

  /** Each correction's sign times its dot product with the step so far. */
  private final double[] loads;

  /** Changes {@code point} in place. */
  CoordinateSweep(LocalModel model, double[][] point) {
    this.model = model;
    this.point = point;
    loads = new double[model.corrections().size()];
    overlaps = new double[loads.length];
    corrections = new double[point[0].length * point.length * loads.length];
    for (int r = 0; r < loads.length; r++) {
      for (int k = 0; k < point.length; k++) {
        double[] line = model.corrections().get(r)[k];
        for (int slot = 0; slot < line.length; slot++) {
          corrections[start(slot, k) + r] = line[slot];
        }
      }
    }
    slice = new PenaltySlice(point.length);
    restart();
  }

  /** Catches up with changes that others made to the point. */
  void restart() {
    double[][] step = Coordinates.minus(point, model.start());
    slopes = model.base().times(step);
    Coordinates.addScaled(1, model.gradient(), slopes);
    Arrays.setAll(loads, r -> Secants.sign(r) * Coordinates.dot(model.corrections().get(r), step));
  }

  void run() {
    Penalty[] penalties = model.penalties();
    for (int slot = 0; slot < penalties.length; slot++) {
      penalties[slot].update(this, point, slot);
    }
  }

  /** The quadratic's slope along a move. */
  double slope(int slot, Move move) {
    double slope = 0;
    for (int k = move.from(); k <= move.to(); k++) {
      slope += slopes[k][slot];
      for (int r = 0, at = start(slot, k); r < loads.length; r++) {
        slope += loads[r] * corrections[at + r];
      }
    }
    return slope;
  }

  /** Goes to the minimum along a move, whose penalty is in {@link #slice}. */
  void descend(int slot, Move move) {
    double slope = slope(slot, move) + slice.slope;
    double fall = Math.abs(slope) - slice.friction;
    if (!(fall > 0)) {
      return;
    }
    double base = model.base().along(slot, move);
    findOverlaps(slot, move);
    double bend = Math.max(corrected(base, overlaps), 1e-12 * base) + slice.curvature;
    if (fall <= LocalModel.NOISE * bend) {
      return;
    }
    double direction = -Math.signum(slope);
    double distance = slice.distance(direction, fall, bend);
    for (int k = move.from(); k <= move.to(); k++) {
      distance = Math.min(distance, model.room(point, k, slot, direction));
    }
    if (distance > 0) {
      shift(slot, move, direction * distance);
    }
  }

  /**
   * The principal axes of the quadratic among some moves, which are always the same for one slot.
   */
  Axes axes(int slot, Move[] moves) {
    return axes.computeIfAbsent(slot, unused -> Axes.of(hessian(slot, moves)));
  }

  private double[][] hessian(int slot, Move[] moves) {
    double[][] hessian = new double[moves.length][moves.length];
    double[][] known = new double[moves.length][];
    for (int i = 0; i < moves.length; i++) {
      findOverlaps(slot, moves[i]);
      known[i] = overlaps.clone();
      for (int j = 0; j <= i; j++) {
        hessian[i][j] = corrected(model.base().across(slot, moves[i], moves[j]), known[j]);
        hessian[j][i] = hessian[i][j];
      }
    }
    return hessian;
  }

  /** Makes several moves at once, all cut short if they would leave the box. False if they were. */
  boolean shiftWithinBox(int slot, Move[] moves, double[] shifts) {
    double share = 1;
    for (int k = 0; k < point.length; k++) {
      double total = 0;
      for (int i = 0; i < moves.length; i++) {
        total += moves[i].covers(k) ? shifts[i] : 0;
      }
      if (total != 0) {
        share = Math.min(share, model.room(point, k, slot, Math.signum(total)) / Math.abs(total));
      }
    }
    slice.clear();
    for (int i = 0; i < moves.length; i++) {
      findOverlaps(slot, moves[i]);
      shift(slot, moves[i], share * shifts[i]);
    }
    return share == 1;
  }

  /** Makes the move at hand. */
  private void shift(int slot, Move move, double shift) {
    for (int k = move.from(); k <= move.to(); k++) {
      point[k][slot] = slice.shifted(point[k][slot], shift);
    }
    model.base().addProduct(slot, move.from(), move.to(), shift, slopes);
    for (int r = 0; r < loads.length; r++) {
      loads[r] += Secants.sign(r) * shift * overlaps[r];
    }
  }

  /** The second derivative across the move at hand and one with these overlaps. */
  private double corrected(double base, double[] others) {
    double bend = base;
    for (int r = 0; r < loads.length; r++) {
      bend += Secants.sign(r) * overlaps[r] * others[r];
    }
    return bend;
  }

  /** Makes this the move at hand. */
  private void findOverlaps(int slot, Move move) {
    Arrays.fill(overlaps, 0);
    for (int k = move.from(); k <= move.to(); k++) {
      for (int r = 0, at = start(slot, k); r < loads.length; r++) {
        overlaps[r] += corrections[at + r];
      }
    }
  }

  private int start(int slot, int boundary) {
    return (slot * point.length + boundary) * loads.length;
  }
}
