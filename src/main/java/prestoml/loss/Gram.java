package prestoml.loss;

import java.util.Arrays;
import java.util.stream.Stream;
import prestoml.blocks.Rows;
import prestoml.util.Matrices;

/**
 * A weighted sum of x x' over rows, where x is 1 in slot 0 and a chosen column in each later slot.
 * The first {@code core} slots get every product, from a sample of the rows if asked; all slots get
 * exact sums of x and of x squared.
 */
final class Gram {
  /**
   * Dense rows are added this many at a time, which saves most loads and stores of the triangle.
   */
  private static final int BATCH = 4;

  private final GramShape shape;
  private final int[] slotOf;
  private final double[] first;
  private final double[] second;
  private final double[][] triangle;
  private final int[] slots;
  private final double[] values;
  private final double[] spread;
  private final long[] present;
  private final double[][] batch;
  private final double[] batchWeights = new double[BATCH];
  private int batched;

  /** Progress towards the next sampled row, carried from block to block. */
  private double credit = 0.5;

  Gram(GramShape shape, int[] slotOf) {
    this.shape = shape;
    this.slotOf = slotOf;
    first = new double[shape.slots()];
    second = new double[shape.slots()];
    triangle = new double[shape.core()][];
    Arrays.setAll(triangle, slot -> new double[slot + 1]);
    slots = new int[shape.core() + 1];
    values = new double[shape.core() + 1];
    values[0] = 1;
    spread = new double[shape.core()];
    present = new long[1 + shape.core() / Long.SIZE];
    batch = new double[BATCH][shape.core()];
  }

  /** Adds rows to both the exact sums and the sample. */
  void add(Rows rows, int from, int to, double[] weights, double rate) {
    addTotal(Matrices.sum(weights, from, to));
    rows.addMoments(from, to, weights, slotOf, first, second);
    addSample(new Gram[] {this}, rows, from, to, new double[][] {weights}, rate);
  }

  /** The same for the first rows, with each gram's own weights. */
  static void addEach(Gram[] grams, Rows rows, int count, double[][] weights, double rate) {
    rows.addMomentsEach(
        count,
        weights,
        grams[0].slotOf,
        Stream.of(grams).map(own -> own.first).toArray(double[][]::new),
        Stream.of(grams).map(own -> own.second).toArray(double[][]::new));
    for (int k = 0; k < grams.length; k++) {
      grams[k].addTotal(Matrices.sum(weights[k], 0, count));
    }
    grams[0].addSample(grams, rows, 0, count, weights, rate);
  }

  private void addTotal(double total) {
    first[0] += total;
    second[0] += total;
  }

  /**
   * Adds about {@code rate} of the rows to the cores, each with a chance in proportion to its mean
   * share of the grams' weights, so the heaviest are never missed. One sample, which this gram
   * draws, serves all: fetching a row costs as much as multiplying it.
   */
  private void addSample(
      Gram[] grams, Rows rows, int from, int to, double[][] weights, double rate) {
    if (shape.core() == 0) {
      return;
    }
    double[] totals = Stream.of(weights).mapToDouble(own -> Matrices.sum(own, from, to)).toArray();
    double wanted =
        rate * (to - from) / (double) Arrays.stream(totals).filter(total -> total > 0).count();
    for (int row = from; row < to; row++) {
      double share = 0;
      for (int k = 0; k < totals.length; k++) {
        share += totals[k] > 0 && weights[k][row] > 0 ? weights[k][row] / totals[k] : 0;
      }
      double chance = rate < 1 ? Math.min(1, wanted * share) : 1;
      if (share > 0 && isDrawn(chance)) {
        int count = rows.gather(row, slotOf, shape.core(), slots, values);
        if (!isDense(count)) {
          sortRow(count);
        }
        for (int k = 0; k < grams.length; k++) {
          if (weights[k][row] > 0) {
            grams[k].addProducts(this, count, weights[k][row] / chance);
          }
        }
      }
    }
  }

  private boolean isDrawn(double chance) {
    credit += chance;
    boolean drawn = credit >= 1;
    credit -= drawn ? 1 : 0;
    return drawn;
  }

  private boolean isDense(int count) {
    return 2 * count > shape.core();
  }

  /** Of the row that {@code source} has gathered, which is in order of slot unless it is dense. */
  private void addProducts(Gram source, int count, double weight) {
    int[] at = source.slots;
    double[] row = source.values;
    if (isDense(count)) {
      double[] x = batch[batched];
      Arrays.fill(x, 0);
      for (int i = 0; i < count; i++) {
        x[at[i]] = row[i];
      }
      batchWeights[batched++] = weight;
      if (batched == BATCH) {
        flush();
      }
      return;
    }
    for (int i = 0; i < count; i++) {
      double weighted = weight * row[i];
      double[] line = triangle[at[i]];
      for (int j = 0; j <= i; j++) {
        line[at[j]] += weighted * row[j];
      }
    }
  }

  /** Puts the gathered row in order of slot, by way of a bit for each. */
  private void sortRow(int count) {
    for (int i = 0; i < count; i++) {
      spread[slots[i]] = values[i];
      present[slots[i] >> 6] |= 1L << slots[i];
    }
    for (int word = 0, i = 0; word < present.length; word++) {
      for (; present[word] != 0; present[word] &= present[word] - 1, i++) {
        slots[i] = (word << 6) + Long.numberOfTrailingZeros(present[word]);
        values[i] = spread[slots[i]];
      }
    }
  }

  private void flush() {
    Arrays.fill(batchWeights, batched, BATCH, 0);
    batched = 0;
    double[] a = batch[0];
    double[] b = batch[1];
    double[] c = batch[2];
    double[] d = batch[3];
    for (int slot = 0; slot < triangle.length; slot++) {
      double wa = batchWeights[0] * a[slot];
      double wb = batchWeights[1] * b[slot];
      double wc = batchWeights[2] * c[slot];
      double wd = batchWeights[3] * d[slot];
      double[] line = triangle[slot];
      for (int j = 0; j < line.length; j++) {
        line[j] += (wa * a[j] + wb * b[j]) + (wc * c[j] + wd * d[j]);
      }
    }
  }

  /** Copies the sums to where {@link GramShape} places the given term. */
  void writeTo(double[] sums, int term) {
    flush();
    System.arraycopy(first, 0, sums, shape.first(term, 0), first.length);
    System.arraycopy(second, 0, sums, shape.second(term, 0), second.length);
    for (int slot = 0; slot < triangle.length; slot++) {
      System.arraycopy(triangle[slot], 0, sums, shape.product(term, slot, 0), slot + 1);
    }
  }
}
