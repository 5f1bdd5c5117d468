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
    addSample(rows, from, to, weights, rate);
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
      grams[k].addSample(rows, 0, count, weights[k], rate);
    }
  }

  private void addTotal(double total) {
    first[0] += total;
    second[0] += total;
  }

  /**
   * Adds about {@code rate} of the rows to the core, each with a chance in proportion to its
   * weight, so heavy rows are never missed.
   */
  private void addSample(Rows rows, int from, int to, double[] weights, double rate) {
    double total = shape.core() == 0 ? 0 : Matrices.sum(weights, from, to);
    if (total == 0) {
      return;
    }
    double share = rate < 1 ? total / (rate * (to - from)) : 0;
    for (int row = from; row < to; row++) {
      if (weights[row] > share) {
        addProducts(rows, row, weights[row]);
      } else if (weights[row] > 0) {
        credit += weights[row] / share;
        if (credit >= 1) {
          credit--;
          addProducts(rows, row, share);
        }
      }
    }
  }

  private void addProducts(Rows rows, int row, double weight) {
    int count = rows.gather(row, slotOf, shape.core(), slots, values);
    if (2 * count > shape.core()) {
      double[] x = batch[batched];
      Arrays.fill(x, 0);
      for (int i = 0; i < count; i++) {
        x[slots[i]] = values[i];
      }
      batchWeights[batched++] = weight;
      if (batched == BATCH) {
        flush();
      }
      return;
    }
    sortRow(count);
    for (int i = 0; i < count; i++) {
      double weighted = weight * values[i];
      double[] line = triangle[slots[i]];
      for (int j = 0; j <= i; j++) {
        line[slots[j]] += weighted * values[j];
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
