package prestoml.fit.path;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import prestoml.blocks.BlockStore;
import prestoml.blocks.Dealer;
import prestoml.blocks.Split;
import prestoml.fit.Choice;
import prestoml.fit.Fit;
import prestoml.fit.LossChoice;
import prestoml.fit.Problem;
import prestoml.fit.Rates;
import prestoml.fit.Search;
import prestoml.fit.Settings;
import prestoml.loss.Loss;
import prestoml.loss.ReachLoss;
import prestoml.loss.StageLoss;
import prestoml.model.Training;
import prestoml.solver.Descent;
import prestoml.solver.Outcome;
import prestoml.solver.Solver;
import prestoml.util.Progress;

/**
 * One whole fit under the paper's penalty, from unprepared blocks that hold every stage to a model
 * in the user's units.
 */
public final class Trainer {
  private final Problem problem;
  private final Settings settings;
  private final List<String> warnings = new ArrayList<>();

  private Trainer(Problem problem, Settings settings) {
    this.problem = problem;
    this.settings = settings;
  }

  public static Fit fit(BlockStore blocks, Settings settings, Progress progress) {
    return new Trainer(Problem.of(blocks, progress), settings).run();
  }

  private Fit run() {
    Optional<Uncertainty> uncertainty =
        settings.standardErrors()
            ? Optional.of(
                new Uncertainty(problem.scales(), settings.penalty(), problem.boundaries()))
            : Optional.empty();
    Function<Loss, Choice> method = prepare();
    Choice choice =
        method.apply(
            settings.loss() == LossChoice.REACH
                ? ReachLoss.plain(problem.boundaries())
                : new StageLoss());
    Rates rates = Rates.of(choice.model(), problem.passes());
    Optional<Choice> better =
        settings.loss() == LossChoice.AUTO && settings.regParam().isEmpty()
            ? new ReachFallback(problem, method, settings.tol()).inPlaceOf(choice, rates)
            : Optional.empty();
    if (better.isPresent()) {
      warnings.add(ReachFallback.NOTE);
      choice = better.get();
      rates = Rates.of(choice.model(), problem.passes());
    }
    Training.StandardErrors errors =
        uncertainty.isPresent() ? standardErrors(uncertainty.get(), choice, rates) : null;
    return choice.finish(problem, rates, settings.penalty().anchor(), errors, warnings);
  }

  /** Prepares the blocks, and returns the way of fitting that the settings ask for. */
  private Function<Loss, Choice> prepare() {
    Search search = settings.search();
    boolean tunes = settings.regParam().isEmpty();
    problem
        .blocks()
        .prepare(
            problem.scales().columns(),
            tunes && !search.foldsGiven()
                ? Optional.of(
                    new Dealer(
                        problem.census(), problem.scales(), search.numFolds(), search.seed()))
                : Optional.empty());
    if (!tunes) {
      return this::fitOne;
    }
    CrossValidation validation = new CrossValidation(problem, settings);
    if (search.ensemble()) {
      Ensemble ensemble = new Ensemble(settings.penalty(), problem.boundaries(), validation.metric);
      return loss -> ensemble.choose(validation, loss);
    }
    return new SinglePath(validation)::choose;
  }

  private Choice fitOne(Loss loss) {
    double regParam = settings.regParam().getAsDouble();
    Solver solver = problem.solver(loss, settings.penalty(), settings);
    Descent fit = solver.start(Split.ALL);
    solver.solve(List.of(fit), regParam, settings.tol());
    return new Choice(fit.current(), loss, regParam, fit, null, List.of());
  }

  private Training.StandardErrors standardErrors(
      Uncertainty uncertainty, Choice choice, Rates rates) {
    if (choice.solved().outcome() != Outcome.CONVERGED) {
      warnings.add("Without convergence there are no standard errors.");
      return null;
    }
    return uncertainty.at(choice.model(), rates, problem, warnings).orElse(null);
  }
}
