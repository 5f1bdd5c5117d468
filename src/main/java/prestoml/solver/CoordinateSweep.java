package prestoml.solver;

import java.util.Arrays;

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

  private final Terms terms;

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
    terms = new Terms(point.length);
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
    Chain[] chains = model.chains();
    for (int slot = 0; slot < chains.length; slot++) {
      for (Chain.Move move : chains[slot].moves()) {
        update(slot, move.from(), move.to());
      }
    }
  }

  /** The quadratic's slope along a shift of one slot's boundaries {@code from} to {@code to}. */
  double slope(int slot, int from, int to) {
    double slope = 0;
    for (int k = from; k <= to; k++) {
      slope += slopes[k][slot];
      for (int r = 0, at = start(slot, k); r < loads.length; r++) {
        slope += loads[r] * corrections[at + r];
      }
    }
    return slope;
  }

  private void update(int slot, int from, int to) {
    model.chains()[slot].termsAlong(point, slot, from, to, terms);
    double slope = slope(slot, from, to) + terms.slope;
    double fall = Math.abs(slope) - terms.friction;
    if (!(fall > 0)) {
      return;
    }
    double base = model.base().along(slot, from, to);
    double bend = base;
    findOverlaps(slot, from, to);
    for (int r = 0; r < loads.length; r++) {
      bend += Secants.sign(r) * overlaps[r] * overlaps[r];
    }
    bend = Math.max(bend, 1e-12 * base) + terms.curvature;
    if (fall <= LocalModel.NOISE * bend) {
      return;
    }
    double direction = -Math.signum(slope);
    double distance = terms.distance(direction, fall, bend);
    for (int k = from; k <= to; k++) {
      distance = Math.min(distance, model.room(point, k, slot, direction));
    }
    double shift = direction * distance;
    for (int k = from; k <= to; k++) {
      point[k][slot] = terms.shifted(point[k][slot], shift);
    }
    model.base().addProduct(slot, from, to, shift, slopes);
    for (int r = 0; r < loads.length; r++) {
      loads[r] += Secants.sign(r) * shift * overlaps[r];
    }
  }

  private void findOverlaps(int slot, int from, int to) {
    Arrays.fill(overlaps, 0);
    for (int k = from; k <= to; k++) {
      for (int r = 0, at = start(slot, k); r < loads.length; r++) {
        overlaps[r] += corrections[at + r];
      }
    }
  }

  private int start(int slot, int boundary) {
    return (slot * point.length + boundary) * loads.length;
  }
}
