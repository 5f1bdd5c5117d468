package prestoml.fit.bayes;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import prestoml.blocks.ColumnStats;
import prestoml.blocks.Split;
import prestoml.feature.PriorGroups;
import prestoml.fit.Fit;
import prestoml.fit.Problem;
import prestoml.fit.Rates;
import prestoml.fit.Solution;
import prestoml.fit.UserUnits;
import prestoml.loss.Coefficients;
import prestoml.model.Boundaries;
import prestoml.model.LaplaceSummary;
import prestoml.model.TrainingSummary;

/**
 * The default fit. It finds the posterior mode, updates the prior variances so that the marginal
 * likelihood rises, and repeats. docs/internals/learning.md has the method.
 */
public final class EmpiricalBayesEstimator {
  /**
   * A refresh starts its variances afresh too: over many more updates, those of the differences
   * would sink too low.
   */
  private static final int UPDATES = 6;

  /** After so many the scales are near enough to look for pairs. */
  private static final int EARLY_UPDATES = 3;

  private final BayesProblem problem;
  private final EvidenceAscent ascent;
  private final double designEffect;
  private int updates;

  /** How far a fit had come, for one of the same rows with further features to go on from. */
  public static final class Checkpoint {
    private final Boundaries mode;
    private final PriorVariances.Learned scales;
    private final int passes;

    private Checkpoint(Boundaries mode, PriorVariances.Learned scales, int passes) {
      this.mode = mode;
      this.scales = scales;
      this.passes = passes;
    }
  }

  private EmpiricalBayesEstimator(
      BayesProblem problem, EvidenceAscent ascent, double designEffect, int updates) {
    this.problem = problem;
    this.ascent = ascent;
    this.designEffect = designEffect;
    this.updates = updates;
    ascent.approach(EvidenceAscent.SLACK);
  }

  public static EmpiricalBayesFit fit(BayesProblem problem) {
    return begin(problem).finish();
  }

  /** The first few updates. */
  public static EmpiricalBayesEstimator begin(BayesProblem problem) {
    problem.rows().progress().report("solving at the starting scales");
    EvidenceAscent ascent = start(problem, Optional.empty());
    EmpiricalBayesEstimator fit =
        new EmpiricalBayesEstimator(problem, ascent, discountClusters(problem, ascent), 0);
    fit.updateUntil(EARLY_UPDATES);
    return fit;
  }

  /** The further features' scales are new, so one update is made again. */
  public static EmpiricalBayesEstimator resume(BayesProblem problem, Checkpoint earlier) {
    problem.rows().passes().include(earlier.passes);
    EvidenceAscent ascent = start(problem, Optional.of(earlier.mode));
    double designEffect = discountClusters(problem, ascent);
    ascent.variances.adopt(earlier.scales);
    return new EmpiricalBayesEstimator(problem, ascent, designEffect, EARLY_UPDATES - 1);
  }

  private void updateUntil(int last) {
    Problem rows = problem.rows();
    while (updates < last) {
      ascent.updateVariances();
      ascent.approach(EvidenceAscent.SLACK);
      rows.progress()
          .report(
              "learning scales: update %d of %d (%d passes)",
              ++updates, UPDATES, rows.passes().count());
    }
  }

  /** As the fit stands, for a model that has so many features, of which these are the first. */
  public Checkpoint checkpoint(int numFeatures) {
    Boundaries own = UserUnits.of(ascent.descent.estimate(), problem.rows().stats());
    return new Checkpoint(
        new Boundaries(numFeatures, own.intercepts(), own.features(), own.coefficients()),
        ascent.variances.learned(),
        problem.rows().passes().count());
  }

  /** Tests for interactions, on the fit as it stands. */
  public PairScreen screen() {
    return new PairScreen(problem, ascent.descent.estimate(), designEffect);
  }

  public BayesProblem problem() {
    return problem;
  }

  /** A refresh starts at the earlier mode. */
  private static EvidenceAscent start(BayesProblem problem, Optional<Boundaries> guess) {
    ColumnStats stats = problem.rows().stats();
    Optional<Coefficients> from =
        problem
            .previous()
            .map(earlier -> earlier.mode(stats))
            .or(() -> guess.map(own -> UserUnits.toBlocks(own, stats)));
    EvidenceAscent ascent = new EvidenceAscent(problem, Split.ALL, from);
    if (problem.loss().hasGaps()) {
      // The paper's likelihood has no sides to scale apart.
      ascent.variances.discount(
          group -> 1 / problem.sampleSize().worth(0, problem.rows().census().stages()));
    }
    if (problem.previous().isPresent()) {
      // Until they are measured, the new rows are taken to be as alike as the earlier ones.
      LaplaceSummary earlier = problem.previous().get().laplace();
      double fading = problem.fading();
      ascent.variances.overstate(group -> earlier.overstated()[group] * fading / earlier.fading());
    }
    return ascent;
  }

  /**
   * Weakens the evidence by each group's design effect, and returns their mean. They are measured
   * at the starting scales, since larger ones would absorb a cluster's residuals.
   */
  private static double discountClusters(BayesProblem problem, EvidenceAscent ascent) {
    Optional<EmpiricalBayesSettings.Clusters> clusters = problem.settings().clusters();
    if (clusters.isEmpty()) {
      return 1;
    }
    ascent.approach(EvidenceAscent.SLACK);
    Problem rows = problem.rows();
    Boundaries model = UserUnits.of(ascent.descent.estimate(), rows.stats());
    DesignEffects scores =
        new DesignEffects(
            model,
            rows.stats(),
            problem.settings().priors(),
            problem.reachLoss(),
            problem.settings().weights().units());
    double[] effects = DesignEffects.designEffects(clusters.get().sum(scores));
    if (problem.previous().isEmpty()) {
      ascent.variances.discount(group -> effects[group]);
    } else {
      PreviousLoss earlier = problem.previous().get();
      double[] before = earlier.laplace().overstated();
      ascent.variances.overstate(g -> earlier.overstated(before[g], effects[g], rows.census()));
    }
    double mean = Arrays.stream(effects).average().orElse(1);
    rows.progress().report("a group's rows are alike, so %.2f of them count as one", mean);
    return mean;
  }

  /** Makes the remaining updates, converges to the mode, and calibrates. */
  public EmpiricalBayesFit finish() {
    Problem rows = problem.rows();
    updateUntil(UPDATES);
    ascent.converge();
    rows.progress().report("inspecting the fit");
    Coefficients mode = ascent.descent.estimate();
    Optional<LooCalibration> calibrated =
        problem.loss().hasGaps() ? Optional.empty() : Optional.of(ascent.calibrate());
    PredictiveModel predictive =
        calibrated.map(LooCalibration::model).orElse(new PredictiveModel(mode, null));
    Coefficients model = predictive.coefficients();
    Rates rates = Rates.of(model, rows.passes());
    List<String> groups =
        problem.settings().priors().groups().stream().map(PriorGroups.Group::name).toList();
    Optional<MovingLevel.Fitted> level = calibrated.flatMap(LooCalibration::level);
    double[][] scales = ascent.variances.deviations(rows.boundaries());
    level.ifPresent(own -> own.setScales(scales, problem.settings().priors()));
    TrainingSummary.LearnedScales learned = new TrainingSummary.LearnedScales(groups, scales);
    List<String> warnings = problem.settings().weights().warning().stream().toList();
    Fit fit =
        new Solution(model, problem.loss(), 0, ascent.descent, null, learned, warnings)
            .finish(
                rows,
                calibrated.map(aim -> rates.aimedAt(aim.expected())).orElse(rates),
                0,
                null,
                List.of());
    double[] excess = calibrated.map(LooCalibration::excess).orElse(null);
    return new EmpiricalBayesFit(
        fit,
        mode,
        predictive,
        level,
        excess,
        ascent.variances.overstated(),
        ascent.variances.units());
  }
}
