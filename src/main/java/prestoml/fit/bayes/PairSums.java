package prestoml.fit.bayes;

import java.util.Arrays;
import prestoml.blocks.Block;
import prestoml.fit.RowOdds;
import prestoml.loss.Coefficients;

/**
 * What is needed to test each two columns for an interaction. With a and b the columns' few
 * features after a leading 1, and z their outer product, a pair has the sum of z times the
 * residual, then the sum of z z' times the residual's variance.
 *
 * @param columns each factor, as columns of the blocks
 */
record PairSums(Coefficients model, Residual residual, int[][] columns) implements RowOdds {
  private int width(int a, int b) {
    return (columns[a].length + 1) * (columns[b].length + 1);
  }

  /** Where the sums of factors a and b start, for b under a. */
  int offset(int a, int b) {
    int offset = 0;
    for (int i = 1; i <= a && i < columns.length; i++) {
      for (int j = 0; j < (i < a ? i : b); j++) {
        offset += width(i, j) * (width(i, j) + 1);
      }
    }
    return offset;
  }

  @Override
  public int size() {
    return offset(columns.length, 0);
  }

  @Override
  public RowAdder rowAdder() {
    return new Adder(this);
  }

  /** Only nonzero features are visited, and only the upper triangle of z z' is filled. */
  private static final class Adder implements RowAdder {
    private final PairSums pairs;
    private final int[] slotOf;
    private final int[] factorOf;
    private final int[] placeOf;
    private final int[] slots;
    private final double[] gathered;

    // Each factor's nonzero entries in the row, from the leading 1 on.
    private final int[] counts;
    private final int[][] places;
    private final double[][] values;

    private final int[] productPlaces;
    private final double[] products;

    Adder(PairSums pairs) {
      this.pairs = pairs;
      int[] all = Arrays.stream(pairs.columns).flatMapToInt(Arrays::stream).toArray();
      slotOf = new int[Arrays.stream(all).max().orElse(0) + 2];
      factorOf = new int[all.length + 1];
      placeOf = new int[all.length + 1];
      for (int a = 0, slot = 1; a < pairs.columns.length; a++) {
        for (int i = 0; i < pairs.columns[a].length; i++, slot++) {
          slotOf[pairs.columns[a][i]] = slot;
          factorOf[slot] = a;
          placeOf[slot] = i + 1;
        }
      }
      slots = new int[all.length + 1];
      gathered = new double[all.length + 1];
      int longest =
          Arrays.stream(pairs.columns).mapToInt(factor -> factor.length + 1).max().orElse(1);
      counts = new int[pairs.columns.length];
      places = new int[counts.length][longest];
      values = new double[counts.length][longest];
      Arrays.stream(values).forEach(entries -> entries[0] = 1);
      productPlaces = new int[longest * longest];
      products = new double[longest * longest];
    }

    @Override
    public void add(Block block, int stage, int row, double[] logOdds, double[] sums) {
      pairs.residual.toChances(logOdds);
      double pull = block.weight(row) * pairs.residual.of(logOdds, stage, block.counted());
      double variance =
          block.weight(row) * pairs.residual.variance(logOdds, stage, block.counted());
      Arrays.fill(counts, 1);
      // A factor lists its features in rising order, as a row does.
      for (int i = 1, count = block.rows().gather(row, slotOf, slots.length, slots, gathered);
          i < count;
          i++) {
        int a = factorOf[slots[i]];
        places[a][counts[a]] = placeOf[slots[i]];
        values[a][counts[a]++] = gathered[i];
      }
      int offset = 0;
      for (int a = 1; a < counts.length; a++) {
        for (int b = 0; b < a; b++) {
          int width = pairs.width(a, b);
          int count = multiply(a, b);
          for (int i = 0; i < count; i++) {
            sums[offset + productPlaces[i]] += pull * products[i];
            int line = offset + width * (1 + productPlaces[i]);
            double weighted = variance * products[i];
            for (int j = i; j < count; j++) {
              sums[line + productPlaces[j]] += weighted * products[j];
            }
          }
          offset += width * (width + 1);
        }
      }
    }

    private int multiply(int a, int b) {
      int count = 0;
      for (int i = 0; i < counts[a]; i++) {
        for (int j = 0; j < counts[b]; j++) {
          productPlaces[count] = places[a][i] * (pairs.columns[b].length + 1) + places[b][j];
          products[count++] = values[a][i] * values[b][j];
        }
      }
      return count;
    }
  }
}
