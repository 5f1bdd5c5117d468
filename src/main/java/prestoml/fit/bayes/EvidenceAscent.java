package prestoml.fit.bayes;

import java.util.Optional;
import java.util.stream.IntStream;
import prestoml.blocks.Split;
import prestoml.fit.Problem;
import prestoml.loss.Coefficients;
import prestoml.loss.GramShape;
import prestoml.loss.Loss;
import prestoml.loss.ReachLoss;
import prestoml.model.Link;
import prestoml.solver.Descent;
import prestoml.solver.PenaltySettings;
import prestoml.solver.Solver;

/** Alternates between the mode and the scales, on the training rows of one split. */
final class EvidenceAscent {
  /**
   * The scales depend on sums over many coefficients, so the fits between updates can stop this
   * many times earlier.
   */
  static final double SLACK = 100;

  final PriorVariances groups;
  final Descent descent;
  private final Problem problem;
  private final EmpiricalBayesSettings settings;
  private final Loss loss;
  private final Split split;
  private final Solver solver;
  private final GramShape diagonal;
  private double[] hessian;

  EvidenceAscent(
      Problem problem,
      EmpiricalBayesSettings settings,
      Loss loss,
      Split split,
      Optional<Coefficients> start) {
    this.problem = problem;
    this.settings = settings;
    this.loss = loss;
    this.split = split;
    groups = new PriorVariances(settings.grouping(), problem.stats(), problem.boundaries());
    solver =
        new Solver(
            problem.passes(),
            problem.stats(),
            loss,
            Link.logit(),
            PenaltySettings.standard(0),
            settings.curvature(),
            settings.maxIter());
    descent = solver.startAlone(split, start);
    int[] varying =
        IntStream.range(0, problem.stats().width())
            .filter(column -> problem.stats().deviation()[column] > 0)
            .toArray();
    diagonal = new GramShape(problem.boundaries(), varying, 0, loss.hasGaps());
  }

  /** Goes to the mode under the present scales, to within so many times the tolerance. */
  void solve(double slack) {
    solver.solve(
        descent,
        groups.prior(split.fold() < 0 ? 1 : 1 - 1.0 / split.numFolds()),
        slack * settings.tol());
  }

  /** One pass. */
  void updateScales() {
    hessian = problem.hessian(loss, descent.estimate(), split, diagonal);
    groups.update(descent.estimate(), hessian, diagonal);
  }

  /** One pass, once the scales have been updated; see {@link LooCalibration#calibrate}. */
  LooCalibration.Calibrated calibrate(
      ReachLoss reach, Optional<PreviousLoss> previous, double fading) {
    return new LooCalibration(
            descent.estimate(),
            reach,
            settings.weights().units(),
            groups.chains(hessian, diagonal, fading),
            problem.stats().mean(),
            split)
        .calibrate(problem.passes(), previous);
  }
}
