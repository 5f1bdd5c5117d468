package prestoml.fit.bayes;

import java.util.Arrays;
import java.util.Optional;
import prestoml.blocks.Census;
import prestoml.blocks.Split;
import prestoml.fit.Problem;
import prestoml.loss.ReachLoss;
import prestoml.model.HoldoutSummary;
import prestoml.model.Predictor;

/**
 * Scores the default fit on rows that it has not seen. {@code which} says in a sentence what rows
 * those are.
 */
public record HoldoutScores(BayesProblem problem, String which) {
  /** One event, or one group, in so many is held out. */
  public static final int ONE_IN = 5;

  private static final int UPDATES = 3;
  private static final double SLACK = 3 * EvidenceAscent.SLACK;
  private static final int ITERATIONS = 12;

  /** With fewer events on some side of a boundary, there are no scores. */
  private static final double LEAST_EVENTS = 15;

  /** In a refresh, of the earlier model on the new rows. Empty if they are too few. */
  public Optional<HoldoutSummary> ofEarlierModel(Predictor earlier) {
    PredictiveModel model = PredictiveModel.of(earlier, problem.rows().stats());
    return hasEvents(0) ? Optional.of(summary(histogram(model, Split.ALL))) : Optional.empty();
  }

  /** Fits again without some rows, and scores those. Empty if they, or the others, are too few. */
  public Optional<HoldoutSummary> ofRefit(EmpiricalBayesFit whole) {
    Problem rows = problem.rows();
    if (!hasEvents(rows.boundaries() - 1)) {
      return Optional.empty();
    }
    rows.progress().report("fitting without some of the rows, to try the model on those");
    Split split = Split.atRandom(ONE_IN, problem.settings().weights().units());
    double[] sides = histogram(new PredictiveModel(whole.mode(), null), split);
    for (int k = 0; k < rows.boundaries(); k++) {
      // A few large groups may all fall on one side.
      if (!isPart(Histogram.reached(sides, k), rows.census().reached(k))
          || !isPart(Histogram.stopped(sides, k), rows.census().stopped(k))) {
        return Optional.empty();
      }
    }
    BayesProblem brief =
        new BayesProblem(rows, problem.settings().withMaxIter(ITERATIONS), Optional.empty());
    // The start saves passes, and the mode does not depend on it.
    EvidenceAscent ascent = new EvidenceAscent(brief, split, Optional.of(whole.mode()));
    ascent.variances.overstate(group -> whole.overstated()[group]);
    ascent.approach(SLACK);
    for (int update = 1; update <= UPDATES; update++) {
      ascent.updateVariances();
      ascent.approach(SLACK);
    }
    return Optional.of(summary(histogram(ascent.calibrate().model(), split)));
  }

  private boolean hasEvents(int boundary) {
    Census census = problem.rows().census();
    ReachLoss loss = problem.reachLoss();
    return census.reached(boundary) * loss.reached()[boundary] >= LEAST_EVENTS
        && census.stopped(0) * loss.stopped()[0] >= LEAST_EVENTS;
  }

  private static boolean isPart(double heldOut, double all) {
    return heldOut > 0 && heldOut < 0.6 * all;
  }

  private double[] histogram(PredictiveModel model, Split split) {
    return problem.rows().passes().sum(new Histogram(model, split));
  }

  private HoldoutSummary summary(double[] histogram) {
    double[] reached = new double[problem.rows().boundaries()];
    double[] gains = new double[reached.length];
    Arrays.setAll(reached, k -> Histogram.reached(histogram, k));
    Arrays.setAll(gains, k -> Histogram.gain(histogram, k));
    return new HoldoutSummary(
        which,
        reached[0] + Histogram.stopped(histogram, 0),
        reached,
        gains,
        Histogram.calibration(histogram, reached.length));
  }
}
