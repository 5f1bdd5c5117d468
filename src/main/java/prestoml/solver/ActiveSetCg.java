package prestoml.solver;

import java.util.ArrayList;
import java.util.List;

/**
 * Conjugate gradients on the face of a {@link LocalModel} where the penalty is smooth. The
 * variables are the runs of each slot's {@link Facet} that no kink holds in place.
 */
final class ActiveSetCg {
  private static final int MOST_ITERATIONS = 200;
  private static final double RESIDUAL_SHARE = 1e-3;

  private final LocalModel model;
  private final double[][] point;
  private final Facet[] facets;
  private final List<Run> runs = new ArrayList<>();

  private record Run(int slot, int from, int to, double slope, double bend) {}

  /** Changes {@code point} in place; {@code sweep} must be up to date with it. */
  ActiveSetCg(LocalModel model, double[][] point, CoordinateSweep sweep) {
    this.model = model;
    this.point = point;
    PenaltySlice slice = new PenaltySlice(point.length);
    facets = new Facet[point[0].length];
    for (int slot = 0; slot < facets.length; slot++) {
      facets[slot] = model.penalties()[slot].facet(point, slot);
      for (Move move : facets[slot].runs(point, slot)) {
        facets[slot].sliceAlong(point, slot, move, slice);
        if (!slice.held() && insideBox(slot, move.from(), move.to())) {
          runs.add(
              new Run(
                  slot,
                  move.from(),
                  move.to(),
                  sweep.slope(slot, move) + slice.slope,
                  model.base().along(slot, move) + slice.curvature));
        }
      }
    }
  }

  private boolean insideBox(int slot, int from, int to) {
    for (int k = from; k <= to; k++) {
      if (Math.min(model.room(point, k, slot, 1), model.room(point, k, slot, -1)) < 1e-9) {
        return false;
      }
    }
    return true;
  }

  /** Goes downhill, and says whether it reached the face's minimum rather than its edge. */
  boolean descend() {
    double[] residual = runs.stream().mapToDouble(run -> -run.slope).toArray();
    double[] search = new double[residual.length];
    double enough = Math.max(LocalModel.NOISE, RESIDUAL_SHARE * largestStep(residual));
    double previous = Double.POSITIVE_INFINITY;
    for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
      if (largestStep(residual) <= enough) {
        return true;
      }
      double energy = 0;
      for (int i = 0; i < residual.length; i++) {
        energy += residual[i] * residual[i] / runs.get(i).bend;
      }
      for (int i = 0; i < residual.length; i++) {
        search[i] = residual[i] / runs.get(i).bend + energy / previous * search[i];
      }
      previous = energy;
      double[][] direction = expand(search);
      double[] response = respond(direction);
      double bend = 0;
      for (int i = 0; i < residual.length; i++) {
        bend += search[i] * response[i];
      }
      if (!(bend > 0)) {
        return false;
      }
      double room = room(direction);
      double length = Math.min(room, energy / bend);
      Coordinates.addScaled(length, direction, point);
      if (length == room) {
        return false;
      }
      for (int i = 0; i < residual.length; i++) {
        residual[i] -= length * response[i];
      }
    }
    return false;
  }

  private double largestStep(double[] residual) {
    double largest = 0;
    for (int i = 0; i < residual.length; i++) {
      largest = Math.max(largest, Math.abs(residual[i]) / runs.get(i).bend);
    }
    return largest;
  }

  private double[][] expand(double[] byRun) {
    double[][] direction = Coordinates.zerosLike(point);
    for (int i = 0; i < byRun.length; i++) {
      Run run = runs.get(i);
      for (int k = run.from; k <= run.to; k++) {
        direction[k][run.slot] += byRun[i];
      }
    }
    return direction;
  }

  /** How each run's slope changes along {@code direction}. */
  private double[] respond(double[][] direction) {
    double[][] product = model.times(direction);
    for (int slot = 0; slot < facets.length; slot++) {
      facets[slot].addRidge(direction, slot, product);
    }
    double[] byRun = new double[runs.size()];
    for (int i = 0; i < byRun.length; i++) {
      Run run = runs.get(i);
      for (int k = run.from; k <= run.to; k++) {
        byRun[i] += product[k][run.slot];
      }
    }
    return byRun;
  }

  /** The longest step along {@code direction} that meets no kink and stays in the box. */
  private double room(double[][] direction) {
    double room = Double.POSITIVE_INFINITY;
    for (Run run : runs) {
      room = Math.min(room, facets[run.slot].roomAlong(point, direction, run.slot));
      for (int k = run.from; k <= run.to; k++) {
        double rate = direction[k][run.slot];
        if (rate != 0) {
          room = Math.min(room, model.room(point, k, run.slot, Math.signum(rate)) / Math.abs(rate));
        }
      }
    }
    return room;
  }
}
