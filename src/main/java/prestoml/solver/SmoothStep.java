package prestoml.solver;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;

/**
 * The step where the penalty is Gaussian and the loss has no terms between boundaries. There is no
 * kink for coordinate sweeps to find, so each slot outside the core updates all its boundaries at
 * once and exactly, the core is solved by conjugate gradients, and the secants correct both by the
 * two-loop recursion of L-BFGS. That costs a few visits to each coefficient where {@link
 * LocalModel} makes thousands.
 *
 * @param ridge each {@link Penalty#precision}, as [boundary][slot]
 * @param signs each slot's, as in {@link Prior}; or none
 */
record SmoothStep(
    Curvature base,
    double[][] ridge,
    List<Secants.Pair> pairs,
    double[] typical,
    double radius,
    int[] signs,
    ZeroSums zeroSums) {
  private static final int MOST_ITERATIONS = 1000;

  /**
   * The core is solved once this share of its squared residual is left: of exact curvature, and of
   * other.
   */
  private static final double ACCURACY = 1e-10;

  private static final double ROUGH_ACCURACY = 1e-5;

  static double[][] ridge(Penalty[] penalties, int boundaries) {
    double[][] ridge = new double[boundaries][penalties.length];
    Chunks.forEach(
        penalties.length,
        (from, to) -> {
          for (int slot = from; slot < to; slot++) {
            for (int k = 0; k < boundaries; k++) {
              ridge[k][slot] = penalties[slot].precision(k);
            }
          }
        });
    return ridge;
  }

  static boolean suits(Curvature base, Penalty[] penalties) {
    return !base.hasGaps()
        && Arrays.stream(penalties, 1, penalties.length)
            .allMatch(penalty -> penalty.precision(0) > 0);
  }

  /** The point to try after {@code start}, where the loss has this gradient. */
  double[][] from(double[][] start, double[][] gradient) {
    double[][] downhill = Coordinates.zerosLike(start);
    Coordinates.addScaled(-1, plusRidge(gradient, start), downhill);
    double[][] step =
        Arrays.stream(signs).allMatch(sign -> sign == 0)
            ? corrected(downhill)
            : new BoundedStep(signs, base, ridge, this::corrected).from(start, downhill);
    double[][] boxed = boxed(step);
    if (Coordinates.dot(downhill, boxed) > 0) {
      step = boxed;
    }
    // The corrections can underrate even the prior's own curvature, which is known.
    double bend = Coordinates.dot(step, plusRidge(Coordinates.zerosLike(step), step));
    double length = Math.min(1, radius / Coordinates.largest(step, typical));
    double[][] trial = Coordinates.copy(start, typical.length);
    Coordinates.addScaled(
        bend > 0 ? Math.min(length, Math.max(0, Coordinates.dot(downhill, step)) / bend) : length,
        step,
        trial);
    zeroSums.centre(trial);
    return trial;
  }

  /** The inverse of the corrected Hessian times {@code downhill}. */
  private double[][] corrected(double[][] downhill) {
    record Used(double[][] step, double[][] change, double bend, double load) {}
    Deque<Used> used = new ArrayDeque<>();
    double[][] rest = Coordinates.copy(downhill, typical.length);
    for (int i = pairs.size() - 1; i >= 0; i--) {
      double[][] step = pairs.get(i).step();
      double[][] change = plusRidge(pairs.get(i).change(), step);
      double bend = Coordinates.dot(step, change);
      // A step that is all rounding says nothing of the curvature.
      if (bend > 0 && Coordinates.largest(step, typical) > 1e3 * LocalModel.NOISE) {
        used.addFirst(new Used(step, change, bend, Coordinates.dot(step, rest) / bend));
        Coordinates.addScaled(-used.getFirst().load, change, rest);
      }
    }
    double[][] result = bySlot(rest);
    if (base.core() > 0) {
      double[][] core = solveCore(Coordinates.copy(rest, base.core()));
      for (int k = 0; k < core.length; k++) {
        System.arraycopy(core[k], 0, result[k], 0, base.core());
      }
    }
    zeroSums.centre(result);
    for (Used pair : used) {
      Coordinates.addScaled(
          pair.load - Coordinates.dot(pair.change, result) / pair.bend, pair.step, result);
    }
    return result;
  }

  /** Solves each slot's own tridiagonal block for its part of {@code right}. */
  private double[][] bySlot(double[][] right) {
    double[][] solved = Coordinates.zerosLike(right);
    Chunks.forEach(right[0].length, (from, to) -> bySlot(right, solved, from, to));
    return solved;
  }

  private void bySlot(double[][] right, double[][] solved, int from, int to) {
    int last = right.length - 1;
    double[] pivots = new double[right.length];
    double[] carried = new double[right.length];
    for (int slot = from; slot < to; slot++) {
      // Going backwards, each boundary passes on the share of its pull that the spring before it
      // transmits.
      double stiffness = 0;
      double pull = 0;
      for (int k = last; k >= 0; k--) {
        stiffness += base.diagonal(k, slot);
        carried[k] = pull + right[k][slot];
        pivots[k] = stiffness + ridge[k][slot];
        double transmitted = ridge[k][slot] / pivots[k];
        stiffness *= transmitted;
        pull = carried[k] * transmitted;
      }
      for (int k = 0; k <= last; k++) {
        solved[k][slot] =
            (carried[k] + (k == 0 ? 0 : ridge[k][slot] * solved[k - 1][slot])) / pivots[k];
      }
    }
  }

  /** Conjugate gradients among the core slots; {@code residual} is used up. */
  private double[][] solveCore(double[][] residual) {
    double[][] solved = Coordinates.zerosLike(residual);
    double[][] search = bySlot(residual);
    double energy = Coordinates.dot(residual, search);
    double enough = (base.exact() ? ACCURACY : ROUGH_ACCURACY) * energy;
    for (int iteration = 0; iteration < MOST_ITERATIONS && energy > enough; iteration++) {
      double[][] response = plusRidge(base.times(search), search);
      double length = energy / Coordinates.dot(search, response);
      Coordinates.addScaled(length, search, solved);
      Coordinates.addScaled(-length, response, residual);
      double[][] next = bySlot(residual);
      double previous = energy;
      energy = Coordinates.dot(residual, next);
      Coordinates.addScaled(energy / previous, search, next);
      search = next;
    }
    return solved;
  }

  /**
   * Cuts back each slot outside the core that would leave the box, so that one rare feature
   * shortens no other's step.
   */
  private double[][] boxed(double[][] step) {
    double[][] boxed = Coordinates.copy(step, typical.length);
    Chunks.forEach(typical.length, (from, to) -> box(boxed, Math.max(from, base.core()), to));
    return boxed;
  }

  private void box(double[][] step, int from, int to) {
    for (int slot = from; slot < to; slot++) {
      double reach = 0;
      for (double[] line : step) {
        reach = Math.max(reach, Math.abs(line[slot]) * typical[slot]);
      }
      for (int k = 0; reach > radius && k < step.length; k++) {
        step[k][slot] *= radius / reach;
      }
    }
  }

  /** {@code sum} plus the prior's Hessian times {@code direction}. */
  private double[][] plusRidge(double[][] sum, double[][] direction) {
    double[][] result = Coordinates.copy(sum, direction[0].length);
    Chunks.forEach(direction[0].length, (from, to) -> addRidge(direction, result, from, to));
    return result;
  }

  private void addRidge(double[][] direction, double[][] sum, int from, int to) {
    for (int slot = from; slot < to; slot++) {
      sum[0][slot] += ridge[0][slot] * direction[0][slot];
    }
    for (int k = 1; k < direction.length; k++) {
      for (int slot = from; slot < to; slot++) {
        double pull = ridge[k][slot] * (direction[k][slot] - direction[k - 1][slot]);
        sum[k][slot] += pull;
        sum[k - 1][slot] -= pull;
      }
    }
  }
}
