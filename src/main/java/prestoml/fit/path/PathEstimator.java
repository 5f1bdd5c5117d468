package prestoml.fit.path;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntFunction;
import prestoml.blocks.BlockStore;
import prestoml.blocks.FoldAssigner;
import prestoml.blocks.Split;
import prestoml.fit.Fit;
import prestoml.fit.LossChoice;
import prestoml.fit.Problem;
import prestoml.fit.Rates;
import prestoml.fit.Search;
import prestoml.fit.Settings;
import prestoml.fit.Solution;
import prestoml.loss.Loss;
import prestoml.loss.ReachLoss;
import prestoml.loss.StageLoss;
import prestoml.model.TrainingSummary;
import prestoml.solver.Descent;
import prestoml.solver.Solver;
import prestoml.solver.StopReason;
import prestoml.util.Progress;

/**
 * One whole fit under the paper's penalty, from unprepared blocks that hold every stage to a model
 * in the user's units.
 */
public final class PathEstimator {
  private final Problem problem;
  private final Settings settings;
  private final List<String> warnings = new ArrayList<>();

  private PathEstimator(Problem problem, Settings settings) {
    this.problem = problem;
    this.settings = settings;
  }

  /** {@code names} gives a feature's name for a warning. */
  public static Fit fit(
      BlockStore blocks, Settings settings, IntFunction<String> names, Progress progress) {
    return new PathEstimator(Problem.of(blocks, progress), settings).run(names);
  }

  private Fit run(IntFunction<String> names) {
    Optional<FisherInformation> information =
        settings.standardErrors()
            ? Optional.of(
                new FisherInformation(problem.stats(), settings.penalty(), problem.boundaries()))
            : Optional.empty();
    Function<Loss, Solution> method = prepare();
    Solution solution =
        method.apply(
            settings.loss() == LossChoice.REACH
                ? ReachLoss.plain(problem.boundaries())
                : new StageLoss());
    Rates rates = Rates.of(solution.model(), problem.passes());
    Optional<Solution> better =
        settings.loss() == LossChoice.AUTO && settings.regParam().isEmpty()
            ? new ReachFallback(problem, method, settings.tol()).inPlaceOf(solution, rates)
            : Optional.empty();
    if (better.isPresent()) {
      warnings.add(ReachFallback.NOTE);
      solution = better.get();
      rates = Rates.of(solution.model(), problem.passes());
    }
    TrainingSummary.StandardErrors errors =
        information.isPresent() ? standardErrors(information.get(), solution, rates, names) : null;
    return solution.finish(problem, rates, settings.penalty().anchor(), errors, warnings);
  }

  /** Prepares the blocks, and returns the way of fitting that the settings ask for. */
  private Function<Loss, Solution> prepare() {
    Search search = settings.search();
    boolean tunes = settings.regParam().isEmpty();
    FoldAssigner folds =
        tunes && !search.foldsGiven()
            ? new FoldAssigner(problem.census(), problem.stats(), search.numFolds(), search.seed())
            : null;
    problem.blocks().prepare(problem.stats().columns(), Optional.ofNullable(folds));
    if (!tunes) {
      return this::fitOne;
    }
    CrossValidation validation = CrossValidation.of(problem, settings);
    if (search.ensemble()) {
      Ensemble ensemble =
          new Ensemble(settings.penalty(), problem.boundaries(), validation.metric());
      return loss -> ensemble.choose(validation, loss);
    }
    return new SinglePath(validation)::choose;
  }

  private Solution fitOne(Loss loss) {
    double regParam = settings.regParam().getAsDouble();
    Solver solver = problem.solver(loss, settings.penalty(), settings);
    Descent fit = solver.start(Split.ALL);
    solver.solve(List.of(fit), regParam, settings.tol());
    return new Solution(fit.current(), loss, regParam, fit, null, List.of());
  }

  private TrainingSummary.StandardErrors standardErrors(
      FisherInformation information, Solution solution, Rates rates, IntFunction<String> names) {
    if (solution.solved().outcome() != StopReason.CONVERGED) {
      warnings.add("Without convergence there are no standard errors.");
      return null;
    }
    return information.at(solution.model(), rates, problem, names, warnings).orElse(null);
  }
}
