package prestoml.tuning;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import prestoml.blocks.BlockStore;
import prestoml.blocks.Census;
import prestoml.blocks.Dealer;
import prestoml.blocks.Scales;
import prestoml.blocks.Split;
import prestoml.likelihood.Coefficients;
import prestoml.scoring.Boundaries;
import prestoml.solver.Descent;
import prestoml.solver.Outcome;
import prestoml.solver.Passes;
import prestoml.solver.PenaltySettings;
import prestoml.solver.Solver;

/** One whole fit, from unprepared blocks that hold every stage to a model in the user's units. */
public final class Trainer {
  private final BlockStore blocks;
  private final Settings settings;
  private final Progress progress;
  private final Scales scales;
  private final Passes passes;
  private final List<String> warnings = new ArrayList<>();

  /** The model to report, and the solved fit that the summary describes. */
  private record Choice(
      Coefficients model, double regParam, Descent solved, Training.Curve curve) {}

  private Trainer(BlockStore blocks, Settings settings, Progress progress) {
    this.blocks = blocks;
    this.settings = settings;
    this.progress = progress;
    scales = Scales.measure(blocks);
    passes = new Passes(blocks);
  }

  public static Fit fit(BlockStore blocks, Settings settings, Progress progress) {
    return new Trainer(blocks, settings, progress).run();
  }

  private Fit run() {
    Census census = blocks.census();
    Search search = settings.search();
    Optional<Uncertainty> uncertainty =
        settings.standardErrors()
            ? Optional.of(new Uncertainty(scales, settings.penalty(), census.stages() - 1))
            : Optional.empty();
    boolean deals = settings.regParam().isEmpty() && !search.foldsGiven();
    blocks.prepare(
        scales.columns(),
        deals
            ? Optional.of(new Dealer(census, search.numFolds(), search.seed()))
            : Optional.empty());

    Choice choice =
        settings.regParam().isPresent() ? fitOne(settings.regParam().getAsDouble()) : tune();
    Descent solved = choice.solved;
    boolean converged = solved.outcome() == Outcome.CONVERGED;
    if (!converged) {
      warnings.add(
          "The fit "
              + solved.outcome().explanation()
              + "."
              + (uncertainty.isPresent() ? " So there are no standard errors." : ""));
    }
    Training.StandardErrors errors =
        uncertainty
            .filter(unused -> converged)
            .flatMap(u -> u.at(choice.model, passes, warnings))
            .orElse(null);
    double crossingShare = crossingShare(choice.model);
    Boundaries model = UserUnits.of(choice.model, scales);
    return new Fit(
        model,
        new Training(
            choice.regParam,
            settings.penalty().anchor() + 1,
            solved.history(),
            passes.count(),
            converged,
            solved.residual(),
            crossingShare,
            census.stageWeights(),
            UserUnits.deviations(model, scales),
            choice.curve,
            errors,
            List.copyOf(warnings)));
  }

  private Choice fitOne(double regParam) {
    Solver solver = solver(settings.penalty());
    Descent fit = solver.start(Split.ALL);
    solver.solve(List.of(fit), regParam, settings.tol());
    return new Choice(fit.current(), regParam, fit, null);
  }

  private Choice tune() {
    Search search = settings.search();
    Folds folds = Folds.of(blocks, search.numFolds(), search.foldsGiven(), warnings);
    Metric metric = usableMetric(folds);
    Optional<Ensemble> ensemble =
        search.ensemble()
            ? Optional.of(new Ensemble(settings.penalty(), blocks.census().stages() - 1, metric))
            : Optional.empty();
    List<PenaltySettings> penalties =
        ensemble.map(Ensemble::penalties).orElse(List.of(settings.penalty()));
    Metric guide = ensemble.map(Ensemble::metric).orElse(metric);
    List<Solver> solvers = penalties.stream().map(this::solver).toList();
    List<List<PathWalk.Point>> paths = walk(solvers, folds, guide, metric);
    int bestMember =
        PathWalk.best(
            paths.stream().map(path -> path.get(PathWalk.best(path, metric))).toList(), metric);
    List<PathWalk.Point> bestPath = paths.get(bestMember);
    Solver bestSolver = solvers.get(bestMember);
    warnAbout(paths, guide);
    PathWalk.Point best = bestPath.get(PathWalk.best(bestPath, metric));
    progress.report(
        String.format(Locale.ROOT, "fitting the final model at regParam %.3g", best.regParam()));
    // An unpenalised coefficient that has run off along the path would look converged where it is.
    Descent fit =
        settings.penalty().leavesSomeFree(best.regParam())
            ? bestSolver.start(Split.ALL)
            : bestSolver.start(Split.ALL, best.position());
    bestSolver.solve(List.of(fit), best.regParam(), settings.tol());
    // Averaged log-odds are less spread than each fit's own, and so predict too few rare events.
    Coefficients model =
        ensemble
            .map(members -> members.average(paths, blocks.census().events()))
            .map(average -> Intercepts.calibrate(average, passes, settings.tol()))
            .orElseGet(fit::current);
    return new Choice(
        model,
        best.regParam(),
        fit,
        new Training.Curve(
            metric.paramValue(),
            bestPath.stream().mapToDouble(PathWalk.Point::regParam).toArray(),
            bestPath.stream().mapToDouble(point -> point.score(metric)).toArray(),
            bestPath.stream().map(point -> UserUnits.of(point.model(), scales)).toList()));
  }

  private List<List<PathWalk.Point>> walk(
      List<Solver> solvers, Folds folds, Metric guide, Metric reported) {
    List<List<PathWalk.Point>> paths = new ArrayList<>();
    for (Solver solver : solvers) {
      String prefix =
          solvers.size() == 1 ? "" : "path " + (paths.size() + 1) + " of " + solvers.size() + ", ";
      Progress labelled = message -> progress.report(prefix + message);
      paths.add(new PathWalk(solver, passes, settings, guide, reported, labelled).walk(folds));
    }
    return paths;
  }

  private Metric usableMetric(Folds folds) {
    if (folds.scoredStages() < 2) {
      warnings.add(
          "Fewer than two stages can be held out, so regParam could not be tuned and the strongest value was kept. Set regParam, or add rows.");
    }
    if (settings.search().metric() == Metric.RARE_LOG_LOSS && !folds.scoresLastStage()) {
      warnings.add(
          "The last stage cannot be held out, so tuning used logLoss in place of rareLogLoss.");
      return Metric.LOG_LOSS;
    }
    return settings.search().metric();
  }

  private void warnAbout(List<List<PathWalk.Point>> paths, Metric metric) {
    Search search = settings.search();
    if (!search.ensemble() && paths.get(0).size() > 1 && PathWalk.best(paths.get(0), metric) == 0) {
      warnings.add(
          "The best regParam is the largest in the grid: no penalised feature improved the held-out score.");
    }
    if (search.minRatio().isPresent()
        && paths.stream()
            .anyMatch(path -> path.size() > 1 && PathWalk.best(path, metric) == path.size() - 1)) {
      warnings.add(
          "The best regParam is the smallest in the grid"
              + (search.ensemble() ? " on one of the ensemble's paths" : "")
              + ", so a smaller one may be better. Lower or unset regParamMinRatio.");
    }
    List<PathWalk.Point> points = paths.stream().flatMap(List::stream).toList();
    long unconverged = points.stream().filter(point -> !point.converged()).count();
    if (unconverged > 0) {
      warnings.add(
          "At "
              + unconverged
              + " of "
              + points.size()
              + " grid values some fit did not converge, so their scores are approximate.");
    }
  }

  private double crossingShare(Coefficients model) {
    double[] share = {0};
    Crossing crossing = new Crossing(model);
    if (!crossing.impossible()) {
      passes.request(crossing, sums -> share[0] = sums[0] / blocks.census().weight());
      passes.run();
    }
    if (share[0] >= 0.01) {
      warnings.add(
          String.format(
              Locale.ROOT,
              "Boundaries cross on %.1f%% of the training rows, whose probabilities are repaired by sorting."
                  + " A larger regParam, or tieFrom, makes crossing rarer.",
              100 * share[0]));
    }
    return share[0];
  }

  private Solver solver(PenaltySettings penalty) {
    return new Solver(passes, scales, penalty, settings.curvature(), settings.maxIter());
  }
}
