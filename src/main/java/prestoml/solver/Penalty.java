package prestoml.solver;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import prestoml.blocks.Scales;

/** The penalty over all columns of one problem. */
final class Penalty {
  private final PenaltySettings settings;
  private final Scales scales;
  private final int boundaries;
  private final Chain.Move[][] movesByLastFree;
  private final double[] even;

  Penalty(PenaltySettings settings, Scales scales, int boundaries) {
    this.settings = settings;
    this.scales = scales;
    this.boundaries = boundaries;
    movesByLastFree = new Chain.Move[boundaries][];
    Arrays.setAll(movesByLastFree, this::moves);
    even = new double[boundaries];
    Arrays.fill(even, 1);
  }

  /**
   * Directions that suffice for coordinate descent. Shifting all boundaries on the far side of a
   * gap changes one difference and nothing else. With an L1 penalty on the coefficients too, the
   * penalty is not separable in the differences, and every run of neighbouring boundaries is
   * needed.
   */
  private Chain.Move[] moves(int lastFree) {
    int anchor = Math.min(settings.anchor(), lastFree);
    List<Chain.Move> moves = new ArrayList<>();
    for (int from = 0; from <= lastFree; from++) {
      for (int to = lastFree; to >= from; to--) {
        boolean outward =
            (to == lastFree && (from == 0 || from > anchor)) || (from == 0 && to < anchor);
        if (outward || settings.coefficientShare() > 0) {
          moves.add(new Chain.Move(from, to == lastFree ? boundaries - 1 : to));
        }
      }
    }
    return moves.toArray(Chain.Move[]::new);
  }

  /** The intercepts, which are free. */
  Chain intercepts() {
    return new Chain(movesByLastFree[boundaries - 1], boundaries - 1, 0, 0, 0, even, 0);
  }

  /** A column's Gaussian prior, in a loss that is a mean over so much weight. */
  Chain chain(int column, Prior prior, double weight) {
    double unit = prior.unit()[column] / scales.deviation()[column];
    return new Chain(
        movesByLastFree[boundaries - 1],
        boundaries - 1,
        0,
        0,
        unit * unit / weight,
        prior.precisions()[prior.groupOf()[column]],
        0);
  }

  Chain chain(int column, double regParam) {
    int feature = scales.feature()[column];
    int lastFree = settings.lastFree(feature, boundaries);
    double unit = settings.standardize() ? 1 : 1 / scales.deviation()[column];
    double strength =
        regParam * unit * (settings.factors().length == 0 ? 1 : settings.factors()[feature]);
    return new Chain(
        movesByLastFree[lastFree],
        lastFree,
        Math.min(settings.anchor(), lastFree),
        strength * settings.mix(),
        strength * unit * (1 - settings.mix()),
        even,
        strength * settings.coefficientShare());
  }
}
