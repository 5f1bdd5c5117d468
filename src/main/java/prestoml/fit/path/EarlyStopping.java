package prestoml.fit.path;

import java.util.List;
import prestoml.fit.Metric;
import prestoml.solver.Descent;
import prestoml.solver.Passes;
import prestoml.util.Matrices;

/**
 * Scores the folds of a grid value that is slow to converge. The slow ones are those that overfit,
 * and their first steps already show it.
 */
final class EarlyStopping {
  /** Most values take fewer passes than this, and are never looked at. */
  private static final int FIRST_PASS = 3;

  private final Passes passes;
  private final List<Descent> folds;
  private final Metric metric;
  private final int began;
  private Look earlier = new Look(new double[2], 0);
  private Look latest = earlier;

  /**
   * @param sums the folds' {@link HeldOut} result
   * @param unsettled how much the folds' own objectives still had to gain. A step that overshoots
   *     spoils the score by about as much, and later steps repair it.
   */
  private record Look(double[] sums, double unsettled) {
    /** NaN until it is scored. */
    double atBest() {
      return sums[0] / sums[1] - unsettled;
    }
  }

  EarlyStopping(Passes passes, List<Descent> folds, Metric metric) {
    this.passes = passes;
    this.folds = folds;
    this.metric = metric;
    began = passes.count();
  }

  /**
   * Called before each pass: whether two looks in a row have scored over {@code bar}. If not, the
   * pass takes another look.
   */
  boolean isSteadilyOver(double bar) {
    if (earlier.atBest() > bar && latest.atBest() > bar) {
      return true;
    }
    if (Double.isFinite(bar) && passes.count() - began >= FIRST_PASS) {
      earlier = latest;
      double[] total = new double[2];
      latest = new Look(total, folds.stream().mapToDouble(Descent::remainingGain).max().orElse(0));
      passes.request(HeldOut.of(folds, List.of(metric)), sums -> Matrices.addTo(total, sums));
    }
    return false;
  }
}
