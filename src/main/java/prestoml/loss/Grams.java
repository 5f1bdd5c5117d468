package prestoml.loss;

import java.util.Arrays;
import java.util.stream.Stream;
import prestoml.blocks.Rows;
import prestoml.util.Matrices;

/**
 * A {@link Gram} for each term of a shape. Every row counts in the diagonals, and a share {@code
 * rate} of them in the products. For use by one thread.
 */
final class Grams {
  private final GramShape shape;
  private final int[] slotOf;
  private final Gram[] grams;
  private final GatheredRow gathered;

  /** Each term's progress towards its next sampled row, carried from block to block. */
  private final double[] credits;

  Grams(GramShape shape) {
    this.shape = shape;
    // It ends in a zero, which stands for all later columns.
    slotOf = new int[Arrays.stream(shape.columns()).max().orElse(0) + 2];
    for (int i = 0; i < shape.columns().length; i++) {
      slotOf[shape.columns()[i]] = i + 1;
    }
    grams = new Gram[shape.terms()];
    Arrays.setAll(grams, term -> new Gram(shape));
    gathered = new GatheredRow(shape.core(), slotOf);
    credits = new double[grams.length];
    Arrays.fill(credits, 0.5);
  }

  /** Adds some rows to one term. */
  void add(int term, Rows rows, int from, int to, double[] weights, double rate) {
    rows.addMoments(from, to, weights, slotOf, grams[term].first, grams[term].second);
    addSample(term, rows, from, to, new double[][] {weights}, rate);
  }

  /** Adds the first rows to every term, each with its own weights. */
  void addEach(Rows rows, int count, double[][] weights, double rate) {
    rows.addMomentsEach(
        count,
        weights,
        slotOf,
        Stream.of(grams).map(own -> own.first).toArray(double[][]::new),
        Stream.of(grams).map(own -> own.second).toArray(double[][]::new));
    addSample(0, rows, 0, count, weights, rate);
  }

  /**
   * Adds the total weights and the products to the terms from {@code term} on, which have these
   * weights. A row's chance is in proportion to its mean share of them, so the heaviest are never
   * missed. One sample serves all: fetching a row costs as much as multiplying it.
   */
  private void addSample(int term, Rows rows, int from, int to, double[][] weights, double rate) {
    double[] totals = new double[weights.length];
    for (int k = 0; k < totals.length; k++) {
      totals[k] = Matrices.sum(weights[k], from, to);
      grams[term + k].addTotal(totals[k]);
    }
    if (shape.core() == 0) {
      return;
    }
    double wanted =
        rate * (to - from) / (double) Arrays.stream(totals).filter(total -> total > 0).count();
    for (int row = from; row < to; row++) {
      double share = 0;
      for (int k = 0; k < totals.length; k++) {
        share += totals[k] > 0 && weights[k][row] > 0 ? weights[k][row] / totals[k] : 0;
      }
      double chance = rate < 1 ? Math.min(1, wanted * share) : 1;
      if (share > 0 && isDrawn(term, chance)) {
        gathered.gather(rows, row);
        for (int k = 0; k < weights.length; k++) {
          if (weights[k][row] > 0) {
            grams[term + k].addProducts(gathered, weights[k][row] / chance);
          }
        }
      }
    }
  }

  private boolean isDrawn(int term, double chance) {
    credits[term] += chance;
    boolean drawn = credits[term] >= 1;
    credits[term] -= drawn ? 1 : 0;
    return drawn;
  }

  /** The sums, as the shape lays them out. */
  double[] result() {
    double[] sums = new double[shape.size()];
    for (int term = 0; term < grams.length; term++) {
      grams[term].writeTo(sums, term);
    }
    return sums;
  }
}
