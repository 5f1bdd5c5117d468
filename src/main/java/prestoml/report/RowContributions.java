package prestoml.report;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import prestoml.feature.Layout;
import prestoml.model.Boundaries;
import prestoml.model.FunnelData;
import prestoml.model.Reach;
import prestoml.util.Features;

/**
 * Splits a row's log-odds among the columns.
 *
 * @param names the baseline, each part of the layout, any offset, and the repair of crossed
 *     boundaries
 * @param averages as [part][boundary]
 */
public record RowContributions(
    List<String> names, int[] starts, double[][] averages, Boundaries model)
    implements Serializable {
  /** The average log-odds over the training rows, without their offsets. */
  private static final String BASELINE = "(baseline)";

  private static final String OFFSET = "(offset)";

  /** What sorting adds where a row's boundaries cross. */
  private static final String CROSSING = "(crossing)";

  public static List<String> names(Layout layout) {
    return Stream.of(
            Stream.of(BASELINE),
            layout.parts().stream().map(Layout.Part::name),
            Stream.ofNullable(layout.offset()).map(source -> OFFSET),
            Stream.of(CROSSING))
        .flatMap(names -> names)
        .toList();
  }

  public static RowContributions of(FunnelData data) {
    TermEffects effects = new TermEffects(data);
    List<Layout.Part> parts = data.layout().parts();
    return new RowContributions(
        names(data.layout()),
        data.layout().starts(),
        IntStream.range(0, parts.size()).mapToObj(effects::average).toArray(double[][]::new),
        data.boundaries());
  }

  /** As [name][boundary]. At each boundary they sum to the row's repaired log-odds. */
  public double[][] of(Features row) {
    double[][] parts = new double[names.size()][model.count()];
    double[] sums = model.intercepts().clone();
    parts[0] = sums.clone();
    for (int p = 0, i = 0; p < averages.length; p++) {
      for (; i < row.indices().length && row.indices()[i] < starts[p + 1]; i++) {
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
