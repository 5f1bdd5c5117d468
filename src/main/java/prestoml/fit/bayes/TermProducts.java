package prestoml.fit.bayes;

import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import prestoml.blocks.Block;
import prestoml.blocks.BlockAggregator;
import prestoml.blocks.ColumnStats;
import prestoml.blocks.FieldRows;
import prestoml.blocks.Workspace;
import prestoml.feature.CovarianceForm;
import prestoml.feature.FeatureMap;
import prestoml.loss.Coefficients;
import prestoml.loss.ReachLoss;

/**
 * The Hessian's terms among the features of each dense term. The result has, for each slot after
 * the first, its products with the slots of its term up to itself, each for every boundary.
 *
 * @param terms the positions of the dense terms
 * @param slotOf for each column; 0 for one that is not wanted. A term's slots are neighbours
 * @param firstOf for each slot, the first of its term
 */
record TermProducts(Coefficients model, ReachLoss loss, int[] terms, int[] slotOf, int[] firstOf)
    implements BlockAggregator.Additive {
  static TermProducts of(
      Coefficients model, ReachLoss loss, FeatureMap features, ColumnStats stats) {
    int[] slotOf = new int[stats.width() + 1];
    IntStream.Builder firstOf = IntStream.builder().add(0);
    int[] terms =
        IntStream.range(0, features.terms().size())
            .filter(term -> features.terms().get(term).covarianceForm() == CovarianceForm.DENSE)
            .toArray();
    int slot = 1;
    for (int term : terms) {
      for (int j = features.start(term), first = slot; j < features.start(term + 1); j++) {
        int column = stats.columns().columnOf()[j];
        if (column >= 0) {
          slotOf[column] = slot++;
          firstOf.add(first);
        }
      }
    }
    return new TermProducts(model, loss, terms, slotOf, firstOf.build().toArray());
  }

  /** Where each slot's products begin, then the result's length. */
  int[] offsets() {
    int[] offsets = new int[firstOf.length + 1];
    for (int slot = 1; slot < firstOf.length; slot++) {
      offsets[slot + 1] = offsets[slot] + (slot - firstOf[slot] + 1) * model.boundaries();
    }
    return offsets;
  }

  @Override
  public int size() {
    return Math.max(1, offsets()[firstOf.length]);
  }

  @Override
  public BiConsumer<Block, double[]> adder(Workspace shared) {
    int[] offsets = offsets();
    Function<Block, double[][]> curvatures = loss.curvatures(model, shared);
    return (block, sums) -> {
      double[][] weights = curvatures.apply(block);
      for (int term : terms) {
        FieldRows field = FieldRows.of(block).get(term);
        add(
            field,
            field.totalsOfEach(weights, new double[weights.length][field.size()]),
            offsets,
            sums);
      }
    };
  }

  /** The {@code weights} are as [boundary][entry]. */
  private void add(FieldRows field, double[][] weights, int[] offsets, double[] sums) {
    int[] slots = new int[firstOf.length + 1];
    double[] values = new double[slots.length];
    for (int entry = 0; entry < field.size(); entry++) {
      for (int i = 1, count = field.gather(entry, slotOf, firstOf.length, slots, values);
          i < count;
          i++) {
        for (int j = 1; j <= i; j++) {
          int at =
              offsets[Math.max(slots[i], slots[j])]
                  + (Math.min(slots[i], slots[j]) - firstOf[slots[i]]) * weights.length;
          double product = values[i] * values[j];
          for (int k = 0; k < weights.length; k++) {
            sums[at + k] += weights[k][entry] * product;
          }
        }
      }
    }
  }
}
