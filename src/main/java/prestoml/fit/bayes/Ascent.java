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
final class Ascent {
  /**
   * The scales depend on sums over many coefficients, so the fits between updates can stop this
   * many times earlier.
   */
  static final double SLACK = 100;

  final GroupScales groups;
  final Descent descent;
  private final Problem problem;
  private final Learning settings;
  private final Loss loss;
  private final Split split;
  private final Solver solver;
  private final GramShape diagonal;
  private double[] hessian;

  Ascent(Problem problem, Learning settings, Loss loss, Split split, Optional<Coefficients> start) {
    this.problem = problem;
    this.settings = settings;
    this.loss = loss;
    this.split = split;
    groups = new GroupScales(settings.grouping(), problem.scales(), problem.boundaries());
    solver =
        new Solver(
            problem.passes(),
            problem.scales(),
            loss,
            Link.logit(),
            PenaltySettings.standard(0),
            settings.curvature(),
            settings.maxIter());
    descent = solver.startAlone(split, start);
    int[] varying =
        IntStream.range(0, problem.scales().width())
            .filter(column -> problem.scales().deviation()[column] > 0)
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

  /** One pass, once the scales have been updated; see {@link LeftOut#calibrate}. */
  LeftOut.Calibrated calibrate(ReachLoss reach, Optional<Past> past, double fading) {
    return new LeftOut(
            descent.estimate(),
            reach,
            settings.weights().units(),
            groups.chains(hessian, diagonal, fading),
            problem.scales().mean(),
            split)
        .calibrate(problem.passes(), past);
  }
}
