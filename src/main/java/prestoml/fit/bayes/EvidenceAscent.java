package prestoml.fit.bayes;

import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import prestoml.blocks.ColumnStats;
import prestoml.blocks.Split;
import prestoml.fit.Problem;
import prestoml.loss.Coefficients;
import prestoml.loss.GramShape;
import prestoml.model.Link;
import prestoml.solver.Descent;
import prestoml.solver.Objective;
import prestoml.solver.PenaltySettings;
import prestoml.solver.Solver;

/**
 * The state of a fit under way, which alternates between the mode and the prior variances on the
 * training rows of one split.
 */
final class EvidenceAscent {
  /**
   * The variances depend on sums over many coefficients, so the fits between updates can stop this
   * many times earlier.
   */
  static final double SLACK = 100;

  /**
   * With sampled curvature, the slack lets the rows' order into the variances. So under this many
   * rows, where passes are cheap, it shrinks in step, down to the share below.
   */
  private static final double MANY_ROWS = 1e6;

  private static final double LEAST_SHARE = 0.3;

  final PriorVariances variances;
  final Descent descent;

  private final BayesProblem problem;
  private final Split split;
  private final Solver solver;
  private final GramShape diagonal;
  private final boolean[] exhaustive;

  /** The diagonal, from near the present mode; null if there is none such. */
  private double[] hessian;

  private boolean wantsHessian;

  EvidenceAscent(BayesProblem problem, Split split, Optional<Coefficients> start) {
    this.problem = problem;
    this.split = split;
    Problem rows = problem.rows();
    ColumnStats stats = rows.stats();
    EmpiricalBayesSettings settings = problem.settings();
    variances = new PriorVariances(settings.priors(), stats, rows.boundaries());
    solver =
        new Solver(
            rows.passes(),
            stats,
            new WithDiagonal(problem.objective()),
            Link.LOGIT,
            PenaltySettings.standard(0),
            settings.curvature(),
            settings.maxIter());
    exhaustive = problem.exhaustiveGroups();
    // A pair's features are rare, and stand in for their columns' own.
    descent = solver.startAlone(split, start, variances::isOfPair);
    int[] varying =
        IntStream.range(0, stats.width()).filter(c -> stats.deviation()[c] > 0).toArray();
    diagonal = new GramShape(rows.boundaries(), varying, 0, problem.loss().hasGaps());
  }

  /** Goes near the mode under the present variances, to within so many times the tolerance. */
  void approach(double slack) {
    double share = (double) problem.rows().census().rows() / MANY_ROWS;
    double tol =
        slack
            * problem.settings().tol()
            * (solver.samplesRows() ? Math.max(LEAST_SHARE, Math.min(1, share)) : 1);
    solve(tol, true);
  }

  /** Goes on until every coefficient's step is within the tolerance, however rare its boundary. */
  void converge() {
    EmpiricalBayesSettings settings = problem.settings();
    solve(descent.hasExactCurvature() ? settings.tol() : settings.approximateTol(), false);
  }

  private void solve(double tol, boolean rough) {
    double share = split.fold() < 0 ? 1 : 1 - 1.0 / split.numFolds();
    solver.solve(descent, variances.prior(share, exhaustive), tol, rough);
    hessian = descent.overshot() ? null : hessian;
  }

  /**
   * The first step after an update goes nearly all the way, so its pass measures the diagonal for
   * the next.
   */
  private final class WithDiagonal implements Objective {
    private final Objective plain;

    WithDiagonal(Objective plain) {
      this.plain = plain;
    }

    @Override
    public void gradient(Coefficients at, Split rows, Consumer<double[]> sums) {
      plain.gradient(at, rows, sums);
      if (wantsHessian) {
        wantsHessian = false;
        plain.hessian(at, rows, diagonal, problem.rows().unsampled(), own -> hessian = own);
      }
    }

    @Override
    public void hessian(
        Coefficients at, Split rows, GramShape shape, double[] rates, Consumer<double[]> sums) {
      plain.hessian(at, rows, shape, rates, sums);
    }

    @Override
    public boolean hasGaps() {
      return plain.hasGaps();
    }
  }

  private void requireHessian() {
    if (hessian == null) {
      hessian = problem.rows().hessian(problem.objective(), descent.estimate(), split, diagonal);
    }
  }

  /** As a rule, only the first update takes a pass. */
  void updateVariances() {
    requireHessian();
    wantsHessian = true;
    double[] totals =
        IntStream.range(0, diagonal.boundaries())
            .mapToDouble(k -> hessian[diagonal.first(k, 0)])
            .toArray();
    variances.update(
        descent.estimate(), hessian, diagonal, problem.sampleSize().overcounted(totals));
  }

  /** One pass, once the variances have been updated. */
  LooCalibration calibrate() {
    requireHessian();
    ColumnStats stats = problem.rows().stats();
    Optional<MovingLevel> level = problem.settings().level();
    PredictiveModel mode =
        new PredictiveModel(descent.estimate(), variances.levelVariances(hessian, diagonal));
    LeftOutPredictions predictions =
        new LeftOutPredictions(
            mode,
            problem.reachLoss(),
            problem.settings().weights().units(),
            variances.chains(hessian, diagonal, problem.fading()),
            stats.mean(),
            level
                .map(own -> own.dayOf(stats))
                .orElseGet(() -> IntStream.range(0, stats.width()).map(column -> -1).toArray()),
            level.map(own -> own.time().size()).orElse(1),
            split);
    int[] groupOf = problem.settings().priors().groupOf();
    double overstated =
        level
            .map(
                own ->
                    variances.overstated()[groupOf[own.features().start(own.time())]]
                        / problem.fading())
            .orElse(1.0);
    return LooCalibration.of(
        mode, predictions.measure(problem.rows().passes()), problem, overstated);
  }
}
