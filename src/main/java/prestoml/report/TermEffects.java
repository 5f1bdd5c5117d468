package prestoml.report;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import prestoml.feature.Curve;
import prestoml.feature.Layout;
import prestoml.model.FunnelData;
import prestoml.model.PredictiveVariance;
import prestoml.model.SandwichCovariance;
import prestoml.parse.Cells;
import prestoml.util.Features;

/**
 * What each value or level of a column does to the log-odds, against the column's average over the
 * training rows.
 */
public final class TermEffects {
  private final FunnelData data;
  private final List<Layout.Part> parts;
  private final int[] starts;
  private final double[][] coefficients;
  private final double[] means;
  private SandwichCovariance posterior;

  /**
   * One value or level.
   *
   * @param value NaN unless it is an amount's
   * @param share of the training weight; NaN unless it is a level's
   * @param features the part's own
   * @param logOdds for each boundary
   */
  public record Point(
      String label, double value, double share, Features features, double[] logOdds) {
    double last() {
      return logOdds[logOdds.length - 1];
    }
  }

  public TermEffects(FunnelData data) {
    this.data = data;
    parts = data.layout().parts();
    starts = data.layout().starts();
    coefficients = data.boundaries().dense();
    means = data.allMeans();
  }

  /** A part's log-odds at each boundary, on average over the training rows. */
  public double[] average(int part) {
    int size = parts.get(part).size();
    return logOdds(
        part,
        new Features(
            size,
            IntStream.range(0, size).toArray(),
            Arrays.copyOfRange(means, starts[part], starts[part + 1])),
        new double[coefficients.length]);
  }

  /**
   * An amount at the middle of so many equal shares of the rows, and when missing; each level; or a
   * step of 1 in each entry of a long vector.
   */
  public List<Point> points(int part, int shares) {
    Layout.Part own = parts.get(part);
    double[] average =
        own instanceof Layout.LongVector ? new double[coefficients.length] : average(part);
    if (own instanceof Layout.Amount amount) {
      return ofAmount(part, amount, shares, average);
    }
    return IntStream.range(0, own instanceof Layout.Pair ? 0 : own.size())
        .mapToObj(
            i -> {
              Features alone = new Features(own.size(), new int[] {i}, new double[] {1});
              return own instanceof Layout.Category category
                  ? new Point(
                      category.level(i),
                      Double.NaN,
                      means[starts[part] + i],
                      alone,
                      logOdds(part, alone, average))
                  : new Point(
                      "[" + i + "]", Double.NaN, Double.NaN, alone, logOdds(part, alone, average));
            })
        .toList();
  }

  private List<Point> ofAmount(int part, Layout.Amount amount, int shares, double[] average) {
    Curve curve = amount.curve();
    double[] knots = curve.knots();
    double[] values =
        knots.length <= shares / 2
            ? knots
            : IntStream.range(0, shares)
                .mapToDouble(i -> quantile(curve, (i + 0.5) / shares))
                .distinct()
                .toArray();
    values =
        values.length > 2
            ? values
            : DoubleStream.of(knots[0], knots[knots.length - 1]).distinct().toArray();
    List<Point> points = new ArrayList<>();
    for (double value : values) {
      points.add(
          new Point(
              spoken(value),
              value,
              Double.NaN,
              curve.at(value),
              logOdds(part, curve.at(value), average)));
    }
    if (amount.flagsMissing()) {
      Features filled = curve.at(amount.fill());
      Features missing =
          new Features(
              amount.size(),
              IntStream.concat(Arrays.stream(filled.indices()), IntStream.of(curve.size()))
                  .toArray(),
              DoubleStream.concat(Arrays.stream(filled.values()), DoubleStream.of(1)).toArray());
      points.add(
          new Point(
              Cells.MISSING,
              Double.NaN,
              means[starts[part] + curve.size()],
              missing,
              logOdds(part, missing, average)));
    }
    return points;
  }

  /**
   * From a point of this part to the standard deviation of its log-odds at each boundary. Empty for
   * a model without a memory.
   */
  public Optional<Function<Point, double[]>> deviations(int part) {
    if (data.memory() == null) {
      return Optional.empty();
    }
    if (posterior == null) {
      posterior = new SandwichCovariance(data.posterior(), data.stoppedShares());
    }
    boolean step = parts.get(part) instanceof Layout.LongVector;
    PredictiveVariance.Part spread =
        posterior.part(part, (boundary, position) -> step ? 0 : means[starts[part] + position]);
    return Optional.of(
        point -> {
          double[] variances = new double[coefficients.length];
          spread.add(point.features, 0, point.features.indices().length, 0, variances);
          return Arrays.stream(variances).map(Math::sqrt).toArray();
        });
  }

  private double[] logOdds(int part, Features features, double[] less) {
    double[] logOdds = new double[coefficients.length];
    for (int k = 0; k < logOdds.length; k++) {
      for (int i = 0; i < features.indices().length; i++) {
        logOdds[k] += coefficients[k][starts[part] + features.indices()[i]] * features.values()[i];
      }
      logOdds[k] -= less[k];
    }
    return logOdds;
  }

  /** The knot whose rank is nearest. */
  private static double quantile(Curve curve, double share) {
    return curve
        .knots()[
        IntStream.range(0, curve.ranks().length)
            .boxed()
            .min(Comparator.comparingDouble(i -> Math.abs(curve.ranks()[i] - share)))
            .orElseThrow()];
  }

  /** A whole number in full, and any other to four digits. */
  private static String spoken(double value) {
    return Cells.level(
        Math.abs(value) >= 1000
            ? Math.rint(value)
            : new BigDecimal(value, new MathContext(4)).doubleValue());
  }
}
