package prestoml.fit.bayes;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import prestoml.blocks.BlockStore;
import prestoml.blocks.Census;
import prestoml.blocks.Split;
import prestoml.feature.CovarianceForm;
import prestoml.feature.FeatureMap;
import prestoml.feature.PriorGroups;
import prestoml.feature.Term;
import prestoml.fit.Fit;
import prestoml.fit.LossChoice;
import prestoml.fit.Problem;
import prestoml.fit.Rates;
import prestoml.fit.Solution;
import prestoml.fit.UserUnits;
import prestoml.loss.Coefficients;
import prestoml.loss.Loss;
import prestoml.loss.ReachLoss;
import prestoml.loss.StageLoss;
import prestoml.model.Boundaries;
import prestoml.model.LaplaceSummary;
import prestoml.model.TrainingSummary;
import prestoml.util.Progress;
import prestoml.util.Text;

/**
 * One whole fit with learned scales: solve, update the scales from the Hessian's diagonal, and
 * solve again.
 */
public final class EmpiricalBayesEstimator {
  /** The trial on unseen rows holds out one event, or one group, in so many. */
  public static final int HELD_OUT_ONE_IN = 5;

  /**
   * A refresh starts its scales afresh too: over many more updates, those of the differences would
   * sink too low.
   */
  private static final int UPDATES = 6;

  private static final int TRIAL_UPDATES = 3;

  private static final double TRIAL_SLACK = 3 * EvidenceAscent.SLACK;
  private static final int TRIAL_ITERATIONS = 12;

  /** With fewer events on some side of a boundary, there is no trial. */
  private static final double TRIAL_EVENTS = 15;

  private final Problem problem;
  private final EmpiricalBayesSettings settings;
  private final Optional<PreviousLoss> previous;
  private final EffectiveSampleSize evidence;
  private final ReachLoss reach;
  private final Loss loss;
  private final EvidenceAscent ascent;
  private double designEffect = 1;
  private double fading = 1;
  private double[] excess;
  private Fit fit;
  private FitDiagnostics diagnostics;

  private EmpiricalBayesEstimator(
      Problem problem, EmpiricalBayesSettings settings, Optional<PreviousLoss> previous) {
    this.problem = problem;
    this.settings = settings;
    this.previous = previous;
    problem.blocks().prepare(problem.stats().columns(), Optional.empty());
    evidence = new EffectiveSampleSize(problem.census(), settings.weights().units());
    reach =
        previous
            .map(earlier -> evidence.reachLoss(earlier.laplace().offsets()))
            .orElseGet(evidence::reachLoss);
    loss = settings.loss() == LossChoice.STAGE ? new StageLoss() : reach;
    ascent =
        new EvidenceAscent(
            problem,
            settings,
            loss,
            Split.ALL,
            previous.map(
                earlier -> earlier.model(earlier.laplace().intercepts(), problem.stats())));
  }

  /**
   * The blocks are unprepared, and hold every stage. The result can be asked for more while they
   * are still cached.
   */
  public static EmpiricalBayesEstimator fit(
      BlockStore blocks, EmpiricalBayesSettings settings, Progress progress) {
    return new EmpiricalBayesEstimator(Problem.of(blocks, progress), settings, Optional.empty())
        .run();
  }

  /**
   * The same for new rows beside earlier ones, under the reach loss. Some stages may have no new
   * rows.
   */
  public static EmpiricalBayesEstimator refresh(
      BlockStore blocks,
      PreviousLoss previous,
      EmpiricalBayesSettings settings,
      Progress progress) {
    return new EmpiricalBayesEstimator(
            previous.problem(blocks, progress), settings, Optional.of(previous))
        .run();
  }

  public Fit fit() {
    return fit;
  }

  public FitDiagnostics diagnostics() {
    return diagnostics;
  }

  private EmpiricalBayesEstimator run() {
    if (loss.hasGaps()) {
      // The paper's likelihood has no sides to scale apart.
      ascent.groups.discount(group -> 1 / evidence.worth(0, problem.census().stages()));
    }
    previous.ifPresent(
        earlier -> {
          fading = earlier.overstated(earlier.laplace().fading(), 1, problem.census());
          // Until they are measured, the new rows are taken to be as alike as the earlier ones.
          ascent.groups.overstate(
              group -> earlier.laplace().overstated()[group] * fading / earlier.laplace().fading());
        });
    problem.progress().report("solving at the starting scales");
    ascent.solve(EvidenceAscent.SLACK);
    settings.clusters().ifPresent(this::discountClusters);
    for (int update = 1; update <= UPDATES; update++) {
      ascent.updateScales();
      ascent.solve(update < UPDATES ? EvidenceAscent.SLACK : 1);
      problem
          .progress()
          .report(
              Text.format(
                  "learning scales: update %d of %d (%d passes)",
                  update, UPDATES, problem.passes().count()));
    }
    problem.progress().report("inspecting the fit");
    finish();
    return this;
  }

  private void finish() {
    Coefficients mode = ascent.descent.estimate();
    Optional<LooCalibration.Calibrated> calibrated =
        loss.hasGaps() ? Optional.empty() : Optional.of(ascent.calibrate(reach, previous, fading));
    calibrated.ifPresent(aim -> excess = aim.excess());
    Coefficients model = calibrated.map(LooCalibration.Calibrated::model).orElse(mode);
    Rates rates = Rates.of(model, problem.passes());
    TrainingSummary.LearnedScales learned =
        new TrainingSummary.LearnedScales(
            settings.grouping().groups().stream().map(PriorGroups.Group::name).toList(),
            ascent.groups.deviations(problem.boundaries()));
    fit =
        new Solution(
                model,
                loss,
                0,
                ascent.descent,
                null,
                learned,
                settings.weights().warning().stream().toList())
            .finish(
                problem,
                calibrated.map(aim -> rates.aimedAt(aim.expected())).orElse(rates),
                0,
                null,
                List.of());
    diagnostics = new FitDiagnostics(problem, model, mode, reach, designEffect);
  }

  private void discountClusters(EmpiricalBayesSettings.Clusters clusters) {
    Boundaries model = UserUnits.of(ascent.descent.estimate(), problem.stats());
    double[] effects =
        DesignEffects.designEffects(
            clusters.sum(
                new DesignEffects(
                    model, problem.stats(), settings.grouping(), reach, evidence.eventWeights())));
    previous.ifPresentOrElse(
        earlier ->
            ascent.groups.overstate(
                group ->
                    earlier.overstated(
                        earlier.laplace().overstated()[group], effects[group], problem.census())),
        () -> ascent.groups.discount(group -> effects[group]));
    ascent.solve(EvidenceAscent.SLACK);
    designEffect = Arrays.stream(effects).average().orElse(1);
    problem
        .progress()
        .report(
            Text.format("rows of one group are alike: on average %.2f count as one", designEffect));
  }

  /** One pass, after a fit under the reach loss. */
  public LaplaceSummary laplace(FeatureMap features) {
    int[] starts = IntStream.rangeClosed(0, features.terms().size()).map(features::start).toArray();
    List<CovarianceForm> forms = features.terms().stream().map(Term::covarianceForm).toList();
    Coefficients mode = ascent.descent.estimate();
    LaplaceBuilder measured = new LaplaceBuilder(problem, mode, reach, previous, starts, forms);
    return new LaplaceSummary(
        problem.census().events() + previous.map(PreviousLoss::events).orElse(0.0),
        measured.totals(),
        UserUnits.of(mode, problem.stats()).intercepts(),
        IntStream.range(0, problem.boundaries()).mapToDouble(reach::offset).toArray(),
        excess,
        ascent.groups.overstated(),
        fading,
        previous
            .map(earlier -> earlier.laplace().growth())
            .orElse(new double[problem.boundaries()]),
        IntStream.range(0, forms.size())
            .mapToObj(p -> measured.term(forms.get(p), starts[p], starts[p + 1] - starts[p]))
            .toList(),
        previous.map(earlier -> earlier.laplace().refreshes() + 1).orElse(0));
  }

  /**
   * After a refresh, how the earlier model with these intercepts did on the new rows. Empty if they
   * are too few.
   */
  public Optional<HoldoutScores> tryEarlier(double[] intercepts) {
    return hasEventsToTry(0)
        ? Optional.of(
            HoldoutScores.of(
                previous.orElseThrow().model(intercepts, problem.stats()),
                Split.ALL,
                problem.passes()))
        : Optional.empty();
  }

  private boolean hasEventsToTry(int boundary) {
    return Math.min(
            problem.census().reached(boundary) * reach.reached()[boundary],
            problem.census().stopped(0) * reach.stopped()[0])
        >= TRIAL_EVENTS;
  }

  /**
   * Learns afresh without some rows, and scores those. Empty if they, or the others, are too few.
   */
  public Optional<HoldoutScores> tryHeldOut() {
    Census census = problem.census();
    int last = problem.boundaries() - 1;
    if (!hasEventsToTry(last)) {
      return Optional.empty();
    }
    problem.progress().report("fitting without a fifth of the rows, to try the model on those");
    Split split = Split.atRandom(HELD_OUT_ONE_IN, evidence.eventWeights());
    HoldoutScores sides = HoldoutScores.of(ascent.descent.estimate(), split, problem.passes());
    // A few large groups may all fall on one side.
    if (!IntStream.rangeClosed(0, last)
        .allMatch(
            k ->
                isPart(sides.reached()[k], census.reached(k))
                    && isPart(sides.stopped()[k], census.stopped(k)))) {
      return Optional.empty();
    }
    EvidenceAscent part =
        new EvidenceAscent(
            problem, settings.withMaxIter(TRIAL_ITERATIONS), reach, split, Optional.empty());
    double[] overstated = ascent.groups.overstated();
    part.groups.overstate(group -> overstated[group]);
    part.solve(TRIAL_SLACK);
    for (int update = 1; update <= TRIAL_UPDATES; update++) {
      part.updateScales();
      part.solve(TRIAL_SLACK);
    }
    return Optional.of(
        HoldoutScores.of(
            part.calibrate(reach, Optional.empty(), 1).model(), split, problem.passes()));
  }

  private static boolean isPart(double heldOut, double all) {
    return heldOut > 0 && heldOut < 0.6 * all;
  }
}
