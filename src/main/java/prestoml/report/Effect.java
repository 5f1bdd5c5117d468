package prestoml.report;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.linalg.SparseVector;
import prestoml.PrestoModel;

/**
 * One feature's effect on the odds of reaching each stage.
 *
 * @param step the change in the feature that the odds ratios are for; 0 for an indicator's being
 *     set
 * @param logOdds the change in log-odds at each boundary for that step
 * @param weight how much the feature moves predictions: its largest standardised coefficient
 */
public record Effect(int feature, String name, double step, double[] logOdds, double weight) {
  /** A smaller change in log-odds, about 1% of the odds, is not pointed out. */
  static final double LEAST_CHANGE = 0.01;

  /** The features with a nonzero coefficient, weightiest first. */
  public static List<Effect> of(PrestoModel model, IntPredicate isAmount) {
    Matrix coefficients = model.coefficientMatrix();
    SparseVector deviations = model.summary().featureDeviations().toSparse();
    String[] names = model.featureNames();
    List<Effect> effects = new ArrayList<>();
    for (int i = 0; i < deviations.indices().length; i++) {
      int feature = deviations.indices()[i];
      double deviation = deviations.values()[i];
      // An amount's step is its standard deviation, rounded so that it can be said aloud.
      double step =
          isAmount.test(feature) ? new BigDecimal(deviation, new MathContext(1)).doubleValue() : 0;
      double[] slopes =
          IntStream.range(0, coefficients.numRows())
              .mapToDouble(k -> coefficients.apply(k, feature))
              .toArray();
      effects.add(
          new Effect(
              feature,
              names[feature],
              step,
              Arrays.stream(slopes).map(slope -> slope * (step == 0 ? 1 : step)).toArray(),
              deviation * Arrays.stream(slopes).map(Math::abs).max().orElseThrow()));
    }
    effects.sort(Comparator.comparingDouble(effect -> -effect.weight));
    return effects;
  }

  public boolean changesAt(int boundary) {
    return boundary > 0 && Math.abs(logOdds[boundary] - logOdds[boundary - 1]) >= LEAST_CHANGE;
  }

  /** The sum of the changes between boundaries, standardised. */
  public double change() {
    double largest = Arrays.stream(logOdds).map(Math::abs).max().orElseThrow();
    return IntStream.range(1, logOdds.length)
            .filter(this::changesAt)
            .mapToDouble(k -> Math.abs(logOdds[k] - logOdds[k - 1]))
            .sum()
        * weight
        / largest;
  }

  /** The name, and for an amount its step. */
  public String label() {
    return step == 0
        ? name
        : name + " +" + BigDecimal.valueOf(step).stripTrailingZeros().toPlainString();
  }
}
