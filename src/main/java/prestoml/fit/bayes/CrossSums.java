package prestoml.fit.bayes;

import java.util.Arrays;
import java.util.function.BiConsumer;
import java.util.function.Function;
import prestoml.blocks.Block;
import prestoml.blocks.BlockAggregator;
import prestoml.blocks.FieldRows;
import prestoml.blocks.Workspace;
import prestoml.model.Reach;
import prestoml.util.Hashing;

/**
 * What is needed to test two categories of many levels for an interaction: for each pair of their
 * levels, the sums of its rows' residuals and of their variances, and the squares of both. Where
 * the pairs are too many, they are hashed into buckets.
 *
 * @param terms each category's position among the terms
 * @param slotOf for each column of the blocks, one more than its level
 * @param sizes each category's number of levels
 * @param pairs each has two categories, the one of more levels first
 */
record CrossSums(
    Residuals residuals,
    double[] eventWeights,
    int[] terms,
    int[] slotOf,
    int[] sizes,
    int[][] pairs)
    implements BlockAggregator.Additive {
  private static final int MOST_BUCKETS = 1 << 15;

  // A bucket's sums.
  private static final int PULL = 0;
  private static final int PULL_SQUARES = 1;
  private static final int VARIANCE = 2;
  private static final int VARIANCE_SQUARES = 3;
  private static final int FIELDS = 4;

  /** The prior variances that are tried. */
  private static final double[] VARIANCES = {0.003, 0.01, 0.03, 0.1, 0.3};

  private long cells(int[] pair) {
    return (long) sizes[pair[0]] * sizes[pair[1]];
  }

  /** Where each pair's buckets start, then the result's length. */
  private int[] offsets() {
    int[] offsets = new int[pairs.length + 1];
    for (int p = 0; p < pairs.length; p++) {
      offsets[p + 1] = offsets[p] + FIELDS * (int) Math.min(MOST_BUCKETS, cells(pairs[p]));
    }
    return offsets;
  }

  @Override
  public int size() {
    return offsets()[pairs.length];
  }

  @Override
  public BiConsumer<Block, double[]> adder(Workspace shared) {
    int[] offsets = offsets();
    Function<Block, Residuals.OfBlock> reader = residuals.open(shared);
    return (block, sums) -> {
      double[] rows = sumsOfRows(block, reader.apply(block));
      int[][] levels =
          Arrays.stream(terms)
              .mapToObj(term -> levels(FieldRows.of(block).get(term)))
              .toArray(int[][]::new);
      // Pair by pair, so that its buckets stay in the processor's cache.
      for (int p = 0; p < pairs.length; p++) {
        add(pairs[p], levels, rows, sums, offsets[p]);
      }
    };
  }

  /** What each row adds to its bucket. */
  private double[] sumsOfRows(Block block, Residuals.OfBlock own) {
    double[] rows = new double[FIELDS * block.size()];
    for (int stage = 0; stage < block.stages(); stage++) {
      for (int row = block.from(stage); row < block.to(stage); row++) {
        // Each of the events that a row stands for is taken out of its own square.
        double event = eventWeights[stage] > 0 ? eventWeights[stage] / block.weight(row) : 1;
        rows[FIELDS * row + PULL] = own.pulls()[row];
        rows[FIELDS * row + PULL_SQUARES] = event * own.pulls()[row] * own.pulls()[row];
        rows[FIELDS * row + VARIANCE] = own.variances()[row];
        rows[FIELDS * row + VARIANCE_SQUARES] = event * own.variances()[row] * own.variances()[row];
      }
    }
    return rows;
  }

  /** Each row's level, or -1. */
  private int[] levels(FieldRows field) {
    int[] slots = new int[2];
    double[] values = new double[2];
    int[] levels = new int[field.size()];
    Arrays.setAll(
        levels,
        entry ->
            field.gather(entry, slotOf, Integer.MAX_VALUE, slots, values) > 1 ? slots[1] - 1 : -1);
    return field.byRow(levels);
  }

  private void add(int[] pair, int[][] levels, double[] rows, double[] sums, int offset) {
    int[] first = levels[pair[0]];
    int[] second = levels[pair[1]];
    boolean hashed = cells(pair) > MOST_BUCKETS;
    for (int row = 0; row < first.length; row++) {
      if (first[row] >= 0 && second[row] >= 0) {
        long cell = (long) first[row] * sizes[pair[1]] + second[row];
        int at = offset + FIELDS * (int) (hashed ? Hashing.mix(cell) & (MOST_BUCKETS - 1) : cell);
        for (int field = 0; field < FIELDS; field++) {
          sums[at + field] += rows[FIELDS * row + field];
        }
      }
    }
  }

  /**
   * For each pair, the log of the Bayes factor of a Gaussian prior on its cells against none, from
   * sums whose evidence is so many times {@code overstated}.
   */
  double[] evidence(double[] sums, double overstated) {
    int[] offsets = offsets();
    double[] evidence = new double[pairs.length];
    for (int p = 0; p < pairs.length; p++) {
      double[] own = Arrays.copyOfRange(sums, offsets[p], offsets[p + 1]);
      double[] agreement = agreement(own, cells(pairs[p]) <= MOST_BUCKETS ? sizes[pairs[p][1]] : 0);
      evidence[p] =
          Arrays.stream(VARIANCES)
                  .map(variance -> logBayesFactor(own, agreement, variance))
                  .max()
                  .orElseThrow()
              / overstated;
    }
    return evidence;
  }

  /**
   * For each bucket, the sum of the products of two different events' residuals, which is about 0
   * without an interaction. An event's own square is left out, since a rare one's is wild.
   *
   * <p>A level's effect was fitted to its rows, and so makes them disagree. Unless the cells are
   * hashed, each run of so many is one level's, and each cell's share of that is made up for.
   */
  private static double[] agreement(double[] sums, int run) {
    double[] agreement = new double[sums.length / FIELDS];
    Arrays.setAll(agreement, cell -> products(sums, FIELDS * cell + PULL));
    for (int first = 0; run > 0 && first < agreement.length; first += run) {
      double[] level = new double[FIELDS];
      for (int at = FIELDS * first; at < FIELDS * (first + run); at++) {
        level[at % FIELDS] += sums[at];
      }
      double all = products(level, VARIANCE);
      for (int cell = first; all > 1e-9 * level[VARIANCE_SQUARES] && cell < first + run; cell++) {
        agreement[cell] -= products(level, PULL) * products(sums, FIELDS * cell + VARIANCE) / all;
      }
    }
    return agreement;
  }

  /** From a sum, which that of the squares follows. */
  private static double products(double[] sums, int at) {
    return sums[at] * sums[at] - sums[at + 1];
  }

  private static double logBayesFactor(double[] sums, double[] agreement, double prior) {
    double sum = 0;
    for (int cell = 0; cell < agreement.length; cell++) {
      double information = sums[FIELDS * cell + VARIANCE];
      sum +=
          (agreement[cell] + information) / (information + 1 / prior)
              - Reach.log1p(prior * information);
    }
    return sum / 2;
  }
}
