package prestoml.report;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import prestoml.feature.FeatureMap;
import prestoml.model.Boundaries;
import prestoml.model.FunnelData;
import prestoml.model.Reach;
import prestoml.util.Features;

/**
 * Splits a row's log-odds among the terms.
 *
 * @param names the baseline, each term, any offset, and the repair of crossed boundaries
 * @param ends the feature after each term's last
 * @param averages as [term][boundary]
 */
public record RowContributions(
    List<String> names, int[] ends, double[][] averages, Boundaries model) implements Serializable {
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
        data.boundaries());
  }

  /** As [name][boundary]. At each boundary they sum to the row's repaired log-odds. */
  public double[][] of(Features row) {
    double[][] parts = new double[names.size()][model.count()];
    double[] sums = model.intercepts().clone();
    parts[0] = sums.clone();
    for (int p = 0, i = 0; p < averages.length; p++) {
      for (; i < row.indices().length && row.indices()[i] < ends[p]; i++) {
        int at = Arrays.binarySearch(model.features(), row.indices()[i]);
        for (int k = 0; at >= 0 && k < sums.length; k++) {
          parts[p + 1][k] += model.coefficients()[k][at] * row.values()[i];
        }
      }
      for (int k = 0; k < sums.length; k++) {
        sums[k] += parts[p + 1][k];
        parts[p + 1][k] -= averages[p][k];
        parts[0][k] += averages[p][k];
      }
    }
    if (parts.length > averages.length + 2) {
      Arrays.fill(parts[parts.length - 2], row.offset());
      Arrays.setAll(sums, k -> sums[k] + row.offset());
    }
    double[] repaired = sums.clone();
    Reach.repair(repaired);
    Arrays.setAll(parts[parts.length - 1], k -> repaired[k] - sums[k]);
    return parts;
  }
}
