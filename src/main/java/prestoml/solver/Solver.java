package prestoml.solver;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;
import prestoml.blocks.Scales;
import prestoml.blocks.Split;
import prestoml.likelihood.Coefficients;
import prestoml.likelihood.Gradient;
import prestoml.likelihood.GramShape;
import prestoml.likelihood.Hessian;

/** Runs fits of one penalty in lockstep, so that they share passes, curvature and a working set. */
public final class Solver {
  /** With this few columns, all are in the working set from the start. */
  private static final int NARROW = 128;

  /** When a column must enter, those this close to entering come with it. */
  private static final double NEARLY = 0.7;

  /** The grid for a penalty that is nearly ridge is laid as if it had this much L1. */
  private static final double LEAST_MIX_FOR_GRID = 0.01;

  private final Passes passes;
  private final Scales scales;
  private final PenaltySettings settings;
  private final CurvatureMode mode;
  private final int maxIter;
  private final int boundaries;
  private final Penalty penalty;
  private final WorkingSet workingSet;

  public Solver(
      Passes passes, Scales scales, PenaltySettings settings, CurvatureMode mode, int maxIter) {
    this.passes = passes;
    this.scales = scales;
    this.settings = settings;
    this.mode = mode;
    this.maxIter = maxIter;
    boundaries = passes.census().stages() - 1;
    penalty = new Penalty(settings, scales, boundaries);
    workingSet = new WorkingSet(scales);
    if (scales.width() <= NARROW) {
      workingSet.add(IntStream.range(0, scales.width()).filter(workingSet::mayEnter).toArray());
    }
  }

  /** A fit that starts at the best model without features. */
  public Descent start(Split split) {
    double[] weights = passes.census().stageWeights();
    double[][] point = new double[boundaries][workingSet.slots()];
    for (int k = 0; k < boundaries; k++) {
      point[k][0] =
          Math.log(
              Arrays.stream(weights, k + 1, weights.length).sum()
                  / Arrays.stream(weights, 0, k + 1).sum());
    }
    return start(split, point);
  }

  /** A fit that starts at a position which another fit of this solver reached on the same rows. */
  public Descent start(Split split, double[][] position) {
    return new Descent(split, position, workingSet);
  }

  /** Takes every fit from where it is to the minimum at {@code regParam}, or as near as it gets. */
  public void solve(List<Descent> fits, double regParam, double tol) {
    solve(fits, regParam, tol, () -> false);
  }

  /** The same, but gives up between passes once the result is {@code unwanted}. */
  public void solve(
      List<Descent> fits,
      double regParam,
      double tol,
      java.util.function.BooleanSupplier unwanted) {
    solve(fits, penalty, regParam, tol, unwanted);
  }

  private void solve(
      List<Descent> fits,
      Penalty used,
      double regParam,
      double tol,
      java.util.function.BooleanSupplier unwanted) {
    double rarest =
        Arrays.stream(passes.census().stageWeights()).min().orElseThrow()
            / passes.census().weight();
    Descent.Limits limits =
        new Descent.Limits(
            tol,
            maxIter,
            settings.leavesSomeFree(regParam) ? 1e-7 * rarest : Double.NEGATIVE_INFINITY);
    fits.forEach(Descent::begin);
    List<Descent> running = fits;
    while (!running.isEmpty() && !unwanted.getAsBoolean()) {
      admit(running, used, regParam);
      Chain[] chains = new Chain[workingSet.slots()];
      int[] columns = workingSet.columns();
      Arrays.setAll(
          chains, slot -> slot == 0 ? used.intercepts() : used.chain(columns[slot - 1], regParam));
      running.forEach(fit -> fit.plan(chains, limits));
      running = running.stream().filter(Descent::running).toList();
      if (!running.isEmpty()) {
        evaluate(running, chains, limits);
      }
    }
  }

  /**
   * Takes the fits to the top of the path, where only unpenalised coefficients are nonzero, and
   * returns the smallest strength that holds the first of them there.
   */
  public double solveTop(List<Descent> fits, double tol) {
    Penalty sparse =
        new Penalty(
            settings.withMix(Math.max(settings.mix(), LEAST_MIX_FOR_GRID)), scales, boundaries);
    solve(fits, sparse, 1e100, tol, () -> false);
    double[] sums = fits.get(0).sums();
    double[] slopes = new double[boundaries];
    double top = 0;
    for (int column = 0; column < scales.width(); column++) {
      if (scales.deviation()[column] > 0) {
        top = Math.max(top, sparse.chain(column, 1).pressure(slopes(sums, column, slopes), 0));
      }
    }
    return top;
  }

  /**
   * Gives slots to the columns that some fit's gradient would move off zero, most pressing first.
   */
  private void admit(List<Descent> fits, Penalty used, double regParam) {
    record Candidate(int column, double pressure) {}
    List<double[]> known = fits.stream().map(Descent::sums).filter(Objects::nonNull).toList();
    List<Candidate> candidates = new ArrayList<>();
    double[] slopes = new double[boundaries];
    for (int column = 0; column < scales.width(); column++) {
      if (workingSet.mayEnter(column)) {
        Chain chain = used.chain(column, regParam);
        double pressure = 0;
        for (double[] sums : known) {
          pressure =
              Math.max(
                  pressure, chain.pressure(slopes(sums, column, slopes), Double.POSITIVE_INFINITY));
        }
        if (pressure > NEARLY) {
          candidates.add(new Candidate(column, pressure));
        }
      }
    }
    if (candidates.stream().anyMatch(candidate -> candidate.pressure > 1)) {
      workingSet.add(
          candidates.stream()
              .sorted(Comparator.comparingDouble(candidate -> -candidate.pressure))
              .mapToInt(Candidate::column)
              .toArray());
    }
  }

  private double[] slopes(double[] sums, int column, double[] into) {
    for (int k = 0; k < boundaries; k++) {
      into[k] = workingSet.slope(sums, k, column);
    }
    return into;
  }

  /**
   * One pass: every fit's gradient, one curvature for those that will share, and more for those
   * that won't.
   */
  private void evaluate(List<Descent> fits, Chain[] chains, Descent.Limits limits) {
    List<Descent> sharing =
        fits.stream().filter(fit -> fit.need() != Descent.Need.OWN_CURVATURE).toList();
    boolean share = sharing.stream().anyMatch(fit -> fit.need() == Descent.Need.ANY_CURVATURE);
    Set<Descent> moved = new HashSet<>();
    for (Descent fit : fits) {
      Coefficients trial = fit.trial();
      passes.request(
          new Gradient(trial, fit.split()),
          sums -> {
            if (fit.receive(sums, chains, limits)) {
              moved.add(fit);
            }
          });
    }
    for (Descent fit : fits) {
      if (!sharing.contains(fit)) {
        requestCurvature(fit, List.of(fit), moved);
      } else if (share && fit == sharing.get(0)) {
        requestCurvature(fit, sharing, moved);
      }
    }
    passes.run();
  }

  private void requestCurvature(Descent source, List<Descent> takers, Set<Descent> moved) {
    GramShape shape =
        new GramShape(boundaries, workingSet.columns(), mode.core(workingSet.slots(), boundaries));
    double[] rates = mode.rates(passes.census(), shape.core());
    boolean sampled = Arrays.stream(rates).anyMatch(rate -> rate < 1);
    passes.request(
        new Hessian(source.trial(), source.split(), shape, rates),
        sums -> {
          if (moved.contains(source)) {
            Curvature curvature =
                new Curvature(sums, shape, scales, source.sums()[Gradient.WEIGHT], sampled);
            takers.forEach(taker -> taker.adopt(curvature, taker == source));
          }
        });
  }
}
