package prestoml.report;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import prestoml.feature.FeatureMap;
import prestoml.model.Boundaries;
import prestoml.model.FunnelData;
import prestoml.model.LogisticNormal;
import prestoml.model.Predictor;
import prestoml.model.Reach;
import prestoml.util.Features;

/**
 * Splits a row's log-odds among the terms. What the predictive mean adds is shared among them by
 * their parts in the row's variance, beyond that of their best-known levels, which is the
 * baseline's.
 *
 * @param names the baseline, each term, any offset, and the repair of crossed boundaries
 * @param ends the feature after each term's last
 * @param averages as [term][boundary]
 * @param variances as in {@link Predictor#variances()}, or null
 * @param unseen each term's part in the variance of a row that has none of its features, beyond
 *     that of its best-known level, as [term][boundary]
 */
public record RowContributions(
    List<String> names,
    int[] ends,
    double[][] averages,
    Boundaries model,
    Boundaries variances,
    double[][] unseen)
    implements Serializable {
  /** The average log-odds over the training rows, without their offsets. */
  private static final String BASELINE = "(baseline)";

  private static final String OFFSET = "(offset)";

  /** What sorting adds where a row's boundaries cross. */
  private static final String CROSSING = "(crossing)";

  public static RowContributions of(FunnelData data) {
    FeatureMap features = data.features();
    List<String> names = new ArrayList<>(List.of(BASELINE));
    features.terms().forEach(term -> names.add(term.name()));
    features.offset().ifPresent(source -> names.add(OFFSET));
    names.add(CROSSING);
    int terms = features.terms().size();
    return new RowContributions(
        names,
        IntStream.rangeClosed(1, terms).map(features::start).toArray(),
        IntStream.range(0, terms).mapToObj(new TermEffects(data)::average).toArray(double[][]::new),
        data.boundaries(),
        data.variances(),
        unseen(data));
  }

  private static double[][] unseen(FunnelData data) {
    int[] termOf = data.features().termOf();
    double[][] unseen = new double[data.features().terms().size()][data.boundaries().count()];
    Boundaries variances = data.variances();
    for (int i = 0; variances != null && i < variances.features().length; i++) {
      double[] own = unseen[termOf[variances.features()[i]]];
      for (int k = 0; k < own.length; k++) {
        own[k] = Math.max(own[k], -variances.coefficients()[k][i]);
      }
    }
    return unseen;
  }

  /** As [name][boundary]. At each boundary they sum to the row's repaired log-odds. */
  public double[][] of(Features row) {
    double[][] effects = byTerm(model, row);
    double[][] unsure =
        variances == null ? new double[ends.length][model.count()] : byTerm(variances, row);
    double[][] parts = new double[names.size()][model.count()];
    double[] sums = new double[model.count()];
    for (int k = 0; k < sums.length; k++) {
      double mode = model.intercepts()[k] + row.offset();
      double variance = variances == null ? 0 : variances.intercepts()[k];
      double shared = 0;
      for (int term = 0; term < ends.length; term++) {
        mode += effects[term][k];
        variance += unsure[term][k];
        unsure[term][k] += unseen[term][k];
        shared += unsure[term][k];
      }
      sums[k] = LogisticNormal.meanLogOdds(mode, variance);
      double lift = variance > 0 ? (sums[k] - mode) / variance : 0;
      parts[0][k] = model.intercepts()[k] + lift * (variance - shared);
      for (int term = 0; term < ends.length; term++) {
        parts[term + 1][k] = effects[term][k] - averages[term][k] + lift * unsure[term][k];
        parts[0][k] += averages[term][k];
      }
    }
    if (parts.length > ends.length + 2) {
      Arrays.fill(parts[parts.length - 2], row.offset());
    }
    double[] repaired = sums.clone();
    Reach.repair(repaired);
    Arrays.setAll(parts[parts.length - 1], k -> repaired[k] - sums[k]);
    return parts;
  }

  /** Each term's features times their coefficients, as [term][boundary]. */
  private double[][] byTerm(Boundaries linear, Features row) {
    double[][] products = new double[ends.length][linear.count()];
    for (int term = 0, i = 0; term < ends.length; term++) {
      for (; i < row.indices().length && row.indices()[i] < ends[term]; i++) {
        int at = Arrays.binarySearch(linear.features(), row.indices()[i]);
        for (int k = 0; at >= 0 && k < linear.count(); k++) {
          products[term][k] += linear.coefficients()[k][at] * row.values()[i];
        }
      }
    }
    return products;
  }
}
