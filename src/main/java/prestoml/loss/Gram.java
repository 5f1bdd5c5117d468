package prestoml.loss;

import java.util.Arrays;

/**
 * A weighted sum of x x' over rows, where x is 1 in slot 0 and a chosen column in each later slot.
 * The first {@code core} slots get every product; all slots get the sums of x and of x squared.
 */
final class Gram {
  /**
   * Dense rows are added this many at a time, which saves most loads and stores of the triangle.
   */
  private static final int BATCH = 4;

  final double[] first;
  final double[] second;

  private final GramShape shape;
  private final double[][] triangle;
  private final double[][] batch;
  private final double[] batchWeights = new double[BATCH];
  private int batched;

  Gram(GramShape shape) {
    this.shape = shape;
    first = new double[shape.slots()];
    second = new double[shape.slots()];
    triangle = new double[shape.core()][];
    Arrays.setAll(triangle, slot -> new double[slot + 1]);
    batch = new double[BATCH][shape.core()];
  }

  /** Adds some rows' weight to the sums of slot 0. */
  void addTotal(double total) {
    first[0] += total;
    second[0] += total;
  }

  void addProducts(GatheredRow source, double weight) {
    int count = source.count;
    int[] at = source.slots;
    double[] row = source.values;
    if (source.isDense()) {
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
