package prestoml.tuning;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;
import prestoml.blocks.BlockStore;
import prestoml.blocks.Split;
import prestoml.likelihood.Coefficients;
import prestoml.likelihood.GramShape;
import prestoml.likelihood.Loss;
import prestoml.likelihood.ReachLoss;
import prestoml.likelihood.StageLoss;
import prestoml.scoring.Boundaries;
import prestoml.solver.Descent;
import prestoml.solver.PenaltySettings;
import prestoml.solver.Solver;

/**
 * One whole fit with learned scales: solve, update the scales from the Hessian's diagonal, and
 * solve again.
 */
public final class Learner {
  private static final int UPDATES = 6;

  /**
   * The scales depend on sums over many coefficients, so the fits between updates can stop this
   * many times earlier.
   */
  private static final double SLACK = 100;

  private final Problem problem;
  private final Learning settings;
  private final Evidence evidence;
  private final Loss loss;
  private final GroupScales groups;
  private final Solver solver;
  private final Descent descent;
  private final GramShape diagonal;

  /** The fit, and the means to ask more of it while its blocks are still cached. */
  public record Result(Fit fit, Inspection inspection) {}

  private Learner(Problem problem, Learning settings) {
    this.problem = problem;
    this.settings = settings;
    evidence = new Evidence(problem.census(), settings.weights().units());
    loss = settings.loss() == LossChoice.STAGE ? new StageLoss() : evidence.reachLoss();
    groups = new GroupScales(settings.grouping(), problem.scales(), problem.boundaries());
    solver =
        new Solver(
            problem.passes(),
            problem.scales(),
            loss,
            PenaltySettings.standard(0),
            settings.curvature(),
            settings.maxIter());
    descent = solver.startAlone();
    int[] varying =
        IntStream.range(0, problem.scales().width())
            .filter(column -> problem.scales().deviation()[column] > 0)
            .toArray();
    diagonal = new GramShape(problem.boundaries(), varying, 0, loss.hasGaps());
  }

  /** The blocks are unprepared, and hold every stage. */
  public static Result fit(BlockStore blocks, Learning settings, Progress progress) {
    Problem problem = Problem.of(blocks, progress);
    blocks.prepare(problem.scales().columns(), Optional.empty());
    return new Learner(problem, settings).run();
  }

  private Result run() {
    if (loss.hasGaps()) {
      // The paper's likelihood has no sides to scale apart.
      groups.discount(group -> 1 / evidence.worth(0, problem.census().stages()));
    }
    problem.progress().report("solving at the starting scales");
    solver.solve(descent, groups.prior(), SLACK * settings.tol());
    double designEffect = settings.clusters().map(this::discountClusters).orElse(1.0);
    double[] hessian = null;
    for (int update = 1; update <= UPDATES; update++) {
      hessian = measureDiagonal();
      groups.update(descent.estimate(), hessian, diagonal);
      solver.solve(descent, groups.prior(), (update < UPDATES ? SLACK : 1) * settings.tol());
      problem
          .progress()
          .report(
              String.format(
                  Locale.ROOT,
                  "learning scales: update %d of %d (%d passes)",
                  update,
                  UPDATES,
                  problem.passes().count()));
    }
    problem.progress().report("inspecting the fit");
    Coefficients mode = descent.estimate();
    Optional<LeftOut.Calibrated> calibrated =
        loss instanceof ReachLoss reach
            ? Optional.of(
                new LeftOut(
                        mode,
                        reach,
                        settings.weights().units(),
                        groups.chains(hessian, diagonal),
                        problem.scales().mean())
                    .calibrate(problem.passes()))
            : Optional.empty();
    Coefficients model = calibrated.map(LeftOut.Calibrated::model).orElse(mode);
    Rates rates = Rates.of(model, problem.passes());
    Training.LearnedScales learned =
        new Training.LearnedScales(
            settings.grouping().groups().stream().map(Grouping.Group::name).toList(),
            groups.deviations(problem.boundaries()));
    Fit fit =
        new Choice(
                model,
                loss,
                0,
                descent,
                null,
                learned,
                settings.weights().doubt().stream().toList())
            .finish(
                problem,
                calibrated.map(aim -> rates.aimedAt(aim.expected())).orElse(rates),
                0,
                null,
                List.of());
    return new Result(
        fit, new Inspection(problem, model, mode, evidence.reachLoss(), designEffect));
  }

  /** Returns the groups' mean design effect. */
  private double discountClusters(Learning.Clusters clusters) {
    Boundaries model = UserUnits.of(descent.estimate(), problem.scales());
    double[] effects =
        ClusterScores.designEffects(
            clusters.sum(
                new ClusterScores(model, problem.scales(), settings.grouping(), evidence)));
    groups.discount(group -> effects[group]);
    solver.solve(descent, groups.prior(), SLACK * settings.tol());
    double mean = Arrays.stream(effects).average().orElse(1);
    problem
        .progress()
        .report(
            String.format(
                Locale.ROOT, "rows of one group are alike: on average %.2f count as one", mean));
    return mean;
  }

  private double[] measureDiagonal() {
    double[] unsampled = new double[problem.census().stages()];
    Arrays.fill(unsampled, 1);
    return problem.passes().sum(loss.hessian(descent.estimate(), Split.ALL, diagonal, unsampled));
  }
}
