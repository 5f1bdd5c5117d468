package prestoml.fit.bayes;

import java.util.stream.IntStream;
import prestoml.blocks.ColumnStats;
import prestoml.feature.CovarianceForm;
import prestoml.feature.FeatureMap;
import prestoml.fit.RowOdds;
import prestoml.loss.Coefficients;
import prestoml.loss.ReachLoss;
import prestoml.model.Reach;

/**
 * The Hessian's terms among the features of each dense term. The result has, for each slot after
 * the first, its products with the slots of its term up to itself, each for every boundary.
 *
 * @param slotOf for each column; 0 for one that is not wanted. A term's slots are neighbours
 * @param firstOf for each slot, the first of its term
 */
record TermProducts(Coefficients model, ReachLoss loss, int[] slotOf, int[] firstOf)
    implements RowOdds {
  static TermProducts of(
      Coefficients model, ReachLoss loss, FeatureMap features, ColumnStats stats) {
    int[] slotOf = new int[stats.width() + 1];
    IntStream.Builder firstOf = IntStream.builder().add(0);
    for (int term = 0, slot = 1; term < features.terms().size(); term++) {
      boolean dense = features.terms().get(term).covarianceForm() == CovarianceForm.DENSE;
      for (int j = features.start(term), first = slot; dense && j < features.start(term + 1); j++) {
        int column = stats.columns().columnOf()[j];
        if (column >= 0) {
          slotOf[column] = slot++;
          firstOf.add(first);
        }
      }
    }
    return new TermProducts(model, loss, slotOf, firstOf.build().toArray());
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
  public RowAdder rowAdder() {
    int[] offsets = offsets();
    int[] slots = new int[firstOf.length + 1];
    double[] values = new double[slots.length];
    return (block, stage, row, weights, sums) -> {
      for (int k = 0; k < weights.length; k++) {
        double chance = Reach.sigmoid(weights[k] + loss.offset(k));
        weights[k] =
            block.counted().has(k)
                ? block.weight(row) * loss.factor(k, stage) * chance * (1 - chance)
                : 0;
      }
      int count = block.rows().gather(row, slotOf, firstOf.length, slots, values);
      // A row's features come term by term.
      for (int i = 1, from = 1; i < count; i++) {
        from = firstOf[slots[i]] == firstOf[slots[from]] ? from : i;
        for (int j = from; j <= i; j++) {
          int at =
              offsets[Math.max(slots[i], slots[j])]
                  + (Math.min(slots[i], slots[j]) - firstOf[slots[i]]) * weights.length;
          double product = values[i] * values[j];
          for (int k = 0; k < weights.length; k++) {
            sums[at + k] += weights[k] * product;
          }
        }
      }
    };
  }
}
