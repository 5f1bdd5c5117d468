package prestoml.fit.bayes;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import prestoml.blocks.Block;
import prestoml.blocks.BlockAggregator;
import prestoml.blocks.FieldRows;
import prestoml.blocks.Workspace;

/**
 * What is needed to test each two columns for an interaction. With a and b the columns' few
 * features after a leading 1, and z their outer product, a pair has the sum of z times the
 * residual, then the sum of z z' times the residual's variance.
 *
 * @param terms each factor's position among the terms
 * @param columns each factor, as columns of the blocks
 */
record PairSums(Residuals residuals, int[] terms, int[][] columns)
    implements BlockAggregator.Additive {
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
  public BiConsumer<Block, double[]> adder(Workspace shared) {
    int[] slotOf = new int[Arrays.stream(columns).flatMapToInt(Arrays::stream).max().orElse(0) + 2];
    for (int[] factor : columns) {
      IntStream.range(0, factor.length).forEach(i -> slotOf[factor[i]] = i + 1);
    }
    Function<Block, Residuals.OfBlock> reader = residuals.open(shared);
    return (block, sums) -> {
      Residuals.OfBlock own = reader.apply(block);
      Values[] factors = new Values[terms.length];
      Arrays.setAll(
          factors,
          a -> Values.of(FieldRows.of(block).get(terms[a]), slotOf, columns[a].length + 1));
      for (int a = 1; a < factors.length; a++) {
        for (int b = 0; b < a; b++) {
          new Pair(factors[a], factors[b], sums, offset(a, b)).add(own);
        }
      }
    };
  }

  /**
   * The values that a factor takes in one block. Each has its nonzero features, from the leading 1
   * on.
   *
   * @param places as [value][nonzero feature], in rising order; {@code features} likewise
   * @param byRow each row's value
   */
  private record Values(int width, int[][] places, double[][] features, int[] byRow) {
    /** The many levels that are not in the factor share one value. */
    static Values of(FieldRows field, int[] slotOf, int width) {
      List<int[]> places = new ArrayList<>(List.of(new int[] {0}));
      List<double[]> features = new ArrayList<>(List.of(new double[] {1}));
      int[] slots = new int[width];
      double[] gathered = new double[width];
      gathered[0] = 1;
      int[] byEntry = new int[field.size()];
      for (int entry = 0; entry < byEntry.length; entry++) {
        int count = field.gather(entry, slotOf, width, slots, gathered);
        if (count > 1) {
          byEntry[entry] = places.size();
          places.add(Arrays.copyOf(slots, count));
          features.add(Arrays.copyOf(gathered, count));
        }
      }
      return new Values(
          width,
          places.toArray(int[][]::new),
          features.toArray(double[][]::new),
          field.byRow(byEntry));
    }
  }

  /** Adds one block to one pair's sums. Only the upper triangle of z z' is filled. */
  private static final class Pair {
    private final Values first;
    private final Values second;
    private final double[] sums;
    private final int offset;
    private final int[] places;
    private final double[] products;

    Pair(Values first, Values second, double[] sums, int offset) {
      this.first = first;
      this.second = second;
      this.sums = sums;
      this.offset = offset;
      places = new int[first.width * second.width];
      products = new double[places.length];
    }

    /**
     * Where the factors have fewer pairs of values than the block has rows, the rows of each are
     * summed first.
     */
    void add(Residuals.OfBlock rows) {
      int across = second.places.length;
      if ((long) first.places.length * across > first.byRow.length) {
        for (int row = 0; row < first.byRow.length; row++) {
          add(first.byRow[row], second.byRow[row], rows.pulls()[row], rows.variances()[row]);
        }
        return;
      }
      double[] cells = table(rows);
      for (int cell = 0; cell < cells.length / 2; cell++) {
        if (cells[2 * cell] != 0 || cells[2 * cell + 1] != 0) {
          add(cell / across, cell % across, cells[2 * cell], cells[2 * cell + 1]);
        }
      }
    }

    /** The pull and the variance of each pair of values. */
    private double[] table(Residuals.OfBlock rows) {
      int across = second.places.length;
      double[] cells = new double[2 * first.places.length * across];
      for (int row = 0; row < first.byRow.length; row++) {
        int at = 2 * (first.byRow[row] * across + second.byRow[row]);
        cells[at] += rows.pulls()[row];
        cells[at + 1] += rows.variances()[row];
      }
      return cells;
    }

    private void add(int a, int b, double pull, double variance) {
      int count = 0;
      for (int i = 0; i < first.places[a].length; i++) {
        for (int j = 0; j < second.places[b].length; j++) {
          places[count] = first.places[a][i] * second.width + second.places[b][j];
          products[count++] = first.features[a][i] * second.features[b][j];
        }
      }
      for (int i = 0; i < count; i++) {
        sums[offset + places[i]] += pull * products[i];
        int line = offset + places.length * (1 + places[i]);
        double weighted = variance * products[i];
        for (int j = i; j < count; j++) {
          sums[line + places[j]] += weighted * products[j];
        }
      }
    }
  }
}
