package prestoml.solver;

import java.util.Arrays;

/** Proximal coordinate updates on a {@link LocalModel}: each move is minimised exactly, in turn. */
final class CoordinateSweep {
  private final LocalModel model;
  private final double[][] point;
  private final double[][][] corrections;
  private final Terms terms;

  /** The model's gradient at the point, apart from the low-rank corrections. */
  private double[][] slopes;

  /** Each correction's sign times its dot product with the step so far. */
  private final double[] loads;

  /** Changes {@code point} in place. */
  CoordinateSweep(LocalModel model, double[][] point) {
    this.model = model;
    this.point = point;
    corrections = model.corrections().toArray(double[][][]::new);
    loads = new double[corrections.length];
    terms = new Terms(point.length);
    restart();
  }

  /** Catches up with changes that others made to the point. */
  void restart() {
    double[][] step = Coordinates.minus(point, model.start());
    slopes = model.base().times(step);
    Coordinates.addScaled(1, model.gradient(), slopes);
    Arrays.setAll(loads, r -> Secants.sign(r) * Coordinates.dot(corrections[r], step));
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
      for (int r = 0; r < loads.length; r++) {
        slope += loads[r] * corrections[r][k][slot];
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
    for (int r = 0; r < loads.length; r++) {
      double overlap = overlap(r, slot, from, to);
      bend += Secants.sign(r) * overlap * overlap;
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
      loads[r] += Secants.sign(r) * shift * overlap(r, slot, from, to);
    }
  }

  private double overlap(int correction, int slot, int from, int to) {
    double sum = 0;
    for (int k = from; k <= to; k++) {
      sum += corrections[correction][k][slot];
    }
    return sum;
  }
}
