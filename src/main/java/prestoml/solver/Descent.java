package prestoml.solver;

import java.util.ArrayList;
import java.util.List;
import prestoml.blocks.Split;
import prestoml.loss.Coefficients;
import prestoml.loss.Gradient;

/**
 * The progress of one fit. It never touches data: it proposes a trial point, is told the loss and
 * gradient there, and either moves or shortens the step. So the line search's pass is also the next
 * iteration's, and many fits can share each pass.
 */
public final class Descent {
  private static final double SUFFICIENT_DECREASE = 1e-4;
  private static final double START_RADIUS = 2;
  private static final double MIN_RADIUS = 0.25;
  private static final int MOST_SHORTENINGS = 40;

  /** Curvature is measured again after the log-odds have moved about this far. */
  static final double STALE_DISTANCE = 0.3;

  /** With good curvature, each step is a smaller share than this of the one before. */
  private static final double SLOW_CONTRACTION = 0.3;

  /**
   * A corrected diagonal underrates the distance to the minimum, so it must step this much less.
   */
  private static final double DIAGONAL_CAUTION = 0.03;

  /** The same where only the weakest features lack off-diagonal terms. */
  private static final double TAIL_CAUTION = 0.5;

  /** What a fit asks the next pass to measure beside its gradient. */
  enum Need {
    NOTHING,
    ANY_CURVATURE,
    OWN_CURVATURE
  }

  /**
   * When to stop, and when to measure curvature again.
   *
   * @param negligibleGain long steps that gain less mean that there is no minimum
   * @param rough without exact curvature, the fit also stops when a step promises little gain
   * @param progressWorth a little gain is {@code tol * (tol * objective + progressWorth * gain so
   *     far)}. The last term counts only where steps contract fast, since the step that costs no
   *     pass then closes most of the gap
   * @param staleDistance takes the place of {@link #STALE_DISTANCE} for inexact curvature
   */
  record Limits(
      double tol,
      int maxIter,
      double negligibleGain,
      boolean rough,
      double progressWorth,
      double staleDistance) {}

  private final Split split;
  private final WorkingSet workingSet;
  private final Secants secants;
  private final List<Double> history = new ArrayList<>();
  private double[] spreads = new double[0];
  private boolean hasPrior;
  private int[] signs = new int[0];
  private ZeroSums zeroSums = ZeroSums.NONE;

  // The accepted point, its Gradient result and the gradient in the slots, which are null until the
  // first pass.
  private double[][] point;
  private double[] sums;
  private double[][] gradient;
  private Curvature curvature;
  private double odometer;
  private double measuredAt;
  private double radius = START_RADIUS;

  // The step under way; once the fit has stopped, the step that it would have taken next.
  private double[][] trial;
  private double promisedGain;
  private int shortenings;
  private boolean overshot;
  private boolean struggling;

  private double residual;
  private double remainingGain;
  private int idleSteps;
  private StopReason outcome;

  Descent(Split split, double[][] start, WorkingSet workingSet, Secants secants) {
    this.split = split;
    this.secants = secants;
    this.workingSet = workingSet;
    point = start;
    trial = start;
  }

  /**
   * Has the penalty take each column's deviation to be so many times what it is; empty for no
   * change.
   */
  public Descent withSpreads(double[] byColumn) {
    spreads = byColumn;
    return this;
  }

  /**
   * For a fit under a {@link Prior}, by whose signs each slot's coefficients keep to one side of
   * zero. They must start there, and the {@code groups} at a sum of zero.
   */
  void underPrior(int[] bySlot, ZeroSums groups) {
    hasPrior = true;
    signs = bySlot;
    zeroSums = groups;
  }

  double spread(int column) {
    return spreads.length == 0 ? 1 : spreads[column];
  }

  private Penalty[] own(Penalty[] shared) {
    if (spreads.length == 0) {
      return shared;
    }
    Penalty[] own = shared.clone();
    for (int slot = 1; slot < own.length; slot++) {
      own[slot] = shared[slot].scaled(spreads[workingSet.columns()[slot - 1]]);
    }
    return own;
  }

  /** Starts on a new objective from the current point. */
  void begin() {
    outcome = null;
    history.clear();
    overshot = false;
    shortenings = 0;
    idleSteps = 0;
    residual = Double.POSITIVE_INFINITY;
  }

  /** Chooses the next trial point, or stops. */
  void plan(Penalty[] shared, Limits limits) {
    if (sums == null || shortenings > 0 || outcome != null) {
      return;
    }
    Penalty[] penalties = own(shared);
    coverNewSlots();
    if (SmoothStep.suits(curvature, penalties)) {
      double[][] ridge = SmoothStep.ridge(penalties, point.length);
      List<Secants.Pair> pairs = secants.covering(penalties.length);
      trial =
          new SmoothStep(curvature, ridge, pairs, workingSet.typical(), radius, signs, zeroSums)
              .from(point, gradient);
    } else {
      List<double[][]> corrections = secants.corrections(curvature, penalties.length);
      trial =
          new LocalModel(point, gradient, curvature, corrections, penalties, workingSet, radius)
              .minimise();
    }
    double[][] step = Coordinates.minus(trial, point);
    double penalty = penalty(point, penalties);
    history.add(loss(sums) + penalty);
    promisedGain = penalty - penalty(trial, penalties) - Coordinates.dot(gradient, step);
    remainingGain = promisedGain;
    boolean allInCore = curvature.core() == curvature.slots();
    double previous = residual;
    residual = Coordinates.largest(step, workingSet.extreme());

    struggling = allInCore && residual > SLOW_CONTRACTION * previous;
    double caution = allInCore ? 1 : curvature.core() > 0 ? TAIL_CAUTION : DIAGONAL_CAUTION;
    // A new prior gets one pass at least, since its gain may lie in a rare stage.
    boolean spent =
        limits.rough
            && !curvature.exact()
            && !(hasPrior && history.size() == 1)
            && Math.abs(promisedGain) < caution * negligible(limits, allInCore);
    if (residual <= limits.tol * caution || spent) {
      outcome = StopReason.CONVERGED;
    } else if (idleSteps >= 3) {
      outcome = StopReason.DIVERGING;
    } else if (history.size() > limits.maxIter) {
      outcome = StopReason.OUT_OF_ITERATIONS;
    }
  }

  private void coverNewSlots() {
    point = Coordinates.padded(point, workingSet.slots());
    trial = Coordinates.padded(trial, workingSet.slots());
    if (gradient == null || gradient[0].length < workingSet.slots()) {
      gradient = workingSet.gradient(sums, point.length);
    }
  }

  /**
   * A gain that is not worth a pass. Where steps contract fast, it may also be small beside the
   * distance already come.
   */
  private double negligible(Limits limits, boolean contractsFast) {
    double objective = history.get(history.size() - 1);
    double progress = contractsFast ? history.get(0) - objective : 0;
    return limits.tol * (limits.tol * objective + limits.progressWorth * progress);
  }

  /** Takes the result of a pass at the trial point, and says whether the fit moved there. */
  boolean receive(double[] result, Penalty[] shared, Limits limits) {
    if (sums == null) {
      sums = result;
      return true;
    }
    Penalty[] penalties = own(shared);
    coverNewSlots();
    double[][] step = Coordinates.minus(trial, point);
    double objective = history.get(history.size() - 1);
    double gain = objective - loss(result) - penalty(trial, penalties);
    double[][] next = workingSet.gradient(result, step.length);
    if (Double.isFinite(gain)) {
      secants.add(step, Coordinates.minus(next, gradient), odometer);
    }
    // Near the minimum the gain is lost in the sum's rounding, while the gradient still leads true.
    if (!(gain >= SUFFICIENT_DECREASE * promisedGain - 1e-13 * objective)) {
      overshot = true;
      shorten(step, gain);
      return false;
    }
    double reach = Coordinates.largest(step, workingSet.typical());
    radius = Math.max(shortenings > 0 ? MIN_RADIUS : radius, 2 * reach);
    idleSteps = reach > 0.1 && gain < limits.negligibleGain ? idleSteps + 1 : 0;
    odometer += distance(step);
    shortenings = 0;
    point = trial;
    sums = result;
    gradient = next;
    return true;
  }

  /**
   * Goes to the minimum of the fitted parabola, or half way if a row's own stage lost its
   * probability.
   */
  private void shorten(double[][] step, double gain) {
    double share =
        Double.isFinite(gain)
            ? Math.max(0.1, Math.min(0.5, promisedGain / (2 * (promisedGain - gain))))
            : 0.5;
    trial = Coordinates.copy(point, point[0].length);
    if (++shortenings > MOST_SHORTENINGS) {
      outcome = StopReason.STALLED;
      return;
    }
    Coordinates.addScaled(share, step, trial);
    promisedGain *= share;
    // A crossing says nothing against the curvature.
    struggling = Double.isFinite(gain);
  }

  Need need(Limits limits) {
    if (struggling) {
      return Need.OWN_CURVATURE;
    }
    boolean stale =
        curvature == null
            || curvature.slots() < workingSet.slots()
            || odometer + distance(Coordinates.minus(trial, point)) - measuredAt
                > (curvature.exact() ? STALE_DISTANCE : limits.staleDistance);
    return stale ? Need.ANY_CURVATURE : Need.NOTHING;
  }

  /** Takes curvature that was measured at or near the current point. */
  void adopt(Curvature measured, boolean own) {
    curvature = measured;
    measuredAt = odometer;
    if (own && measured.exact()) {
      secants.forgetBefore(Double.POSITIVE_INFINITY);
    } else if (measured.core() > 0) {
      secants.forgetBefore(odometer - STALE_DISTANCE);
    }
  }

  /** Roughly how far a step moves a typical row's log-odds, at the boundary that moves most. */
  private double distance(double[][] step) {
    // Outside the core a prior gives most of the curvature, so those slots may move further
    // unmeasured.
    boolean coreOnly = hasPrior && curvature != null && curvature.core() > 0;
    double distance =
        Coordinates.largest(
            coreOnly ? Coordinates.copy(step, curvature.core()) : step, workingSet.typical());
    for (double[] line : step) {
      double[][] boundary = {line};
      distance = Math.max(distance, Math.sqrt(Coordinates.dot(boundary, boundary)));
    }
    return distance;
  }

  private static double loss(double[] result) {
    return result[Gradient.LOSS] / result[Gradient.WEIGHT];
  }

  private static double penalty(double[][] at, Penalty[] penalties) {
    return Chunks.reduce(
        penalties.length,
        (from, to) -> {
          double sum = 0;
          for (int slot = Math.max(1, from); slot < to; slot++) {
            sum += penalties[slot].value(at, slot);
          }
          return sum;
        },
        Double::sum);
  }

  public boolean running() {
    return outcome == null;
  }

  /** The {@link Gradient} result at the current point, or null before the first pass. */
  double[] sums() {
    return sums;
  }

  Coefficients trial() {
    return workingSet.coefficients(trial);
  }

  public Split split() {
    return split;
  }

  /** The last point that a pass confirmed. */
  public Coefficients current() {
    return workingSet.coefficients(point);
  }

  /** The current point in the solver's coordinates, to start another fit from. */
  public double[][] position() {
    return point;
  }

  /** The best guess at the minimum: after convergence, one more step, which costs no pass. */
  public Coefficients estimate() {
    return outcome == StopReason.CONVERGED ? trial() : current();
  }

  /** Whether its latest curvature is the whole Hessian, from all rows. */
  public boolean hasExactCurvature() {
    return curvature != null && curvature.exact();
  }

  /** Whether a trial point of the latest solve was rejected. */
  public boolean overshot() {
    return overshot;
  }

  public StopReason outcome() {
    return outcome;
  }

  /** The optimality residual scaled by curvature: the size of the next step, in log-odds. */
  public double residual() {
    return residual;
  }

  /** How much the last full step promised to lower the objective below {@link #current}'s. */
  public double remainingGain() {
    return remainingGain;
  }

  /** The objective at the start and after each step. */
  public double[] history() {
    return history.stream().mapToDouble(Double::doubleValue).toArray();
  }
}
