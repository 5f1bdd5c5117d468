package prestoml.solver;

import java.util.Arrays;
import prestoml.blocks.ColumnStats;

/** Gives each column of one problem its {@link Penalty}. */
final class Penalties {
  private final PenaltySettings settings;
  private final ColumnStats stats;
  private final Ties[] tiesByLastFree;
  private final Ties untied;
  private final double[] even;

  Penalties(PenaltySettings settings, ColumnStats stats, int boundaries) {
    this.settings = settings;
    this.stats = stats;
    tiesByLastFree = new Ties[boundaries];
    boolean runs = settings.coefficientShare() > 0 || settings.signs().length > 0;
    Arrays.setAll(tiesByLastFree, last -> Ties.of(boundaries, last, settings.anchor(), runs));
    untied = tiesByLastFree[boundaries - 1];
    even = new double[boundaries];
    Arrays.fill(even, 1);
  }

  /** The intercepts, which are free. */
  Penalty intercepts() {
    return FusedPenalty.ridge(untied, 0, even);
  }

  /** A column's Gaussian prior, in a loss that is a mean over so much weight. */
  Penalty of(int column, Prior prior, double weight) {
    double unit = prior.unit()[column] / stats.deviation()[column];
    return FusedPenalty.ridge(
        untied, unit * unit / weight, prior.precisions()[prior.groupOf()[column]]);
  }

  Penalty of(int column, double regParam) {
    int feature = stats.feature()[column];
    double unit = settings.standardize() ? 1 : 1 / stats.deviation()[column];
    double strength =
        regParam * unit * (settings.factors().length == 0 ? 1 : settings.factors()[feature]);
    double l1 = strength * settings.mix();
    Ties ties = tiesByLastFree[settings.lastFree(feature, even.length)];
    double l2 = strength * unit * (1 - settings.mix());
    double ownL1 = strength * settings.coefficientShare();
    int sign = settings.signs().length == 0 ? 0 : settings.signs()[feature];
    return settings.shape().of(new FusedPenalty(ties, l1, l1, l2, even, ownL1, sign));
  }
}
