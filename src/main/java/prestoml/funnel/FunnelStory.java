package prestoml.funnel;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import prestoml.report.Calibration;
import prestoml.report.Effect;
import prestoml.report.HtmlReport;
import prestoml.report.Influence;
import prestoml.report.Story;
import prestoml.scoring.Cells;
import prestoml.scoring.Curve;
import prestoml.scoring.Features;
import prestoml.scoring.Layout;
import prestoml.tuning.Training;

/**
 * Tells of a funnel model, from what it keeps. Every effect is against its column's average over
 * the training rows.
 */
public final class FunnelStory {
  /**
   * Learned differences are never exactly zero, so only those of a quarter of the odds are pointed
   * out.
   */
  private static final double LEAST_CHANGE = Math.log(1.25);

  private static final int MOST_EFFECTS = 20_000;

  /**
   * A category is told by so many of its weightiest levels above the average, and as many below.
   */
  private static final int LEVELS_A_SIDE = 5;

  /** A curve is drawn at the middle of so many equal shares of the rows. */
  private static final int CURVE_POINTS = 20;

  private final FunnelData data;
  private final double[][] coefficients;
  private final double[] means;
  private final List<Influence> influences = new ArrayList<>();
  private final List<Effect> effects = new ArrayList<>();

  public FunnelStory(FunnelData data) {
    this.data = data;
    coefficients = data.boundaries().dense();
    means = new double[data.boundaries().numFeatures()];
    IntStream.range(0, data.means().length)
        .forEach(i -> means[data.boundaries().features()[i]] = data.means()[i]);
    List<Layout.Part> parts = data.layout().parts();
    int[] starts = data.layout().starts();
    for (int p = 0; p < parts.size(); p++) {
      Layout.Part part = parts.get(p);
      double swing = last(data.swings()[p]);
      List<Influence.Point> points =
          part instanceof Layout.Amount amount
              ? tell(amount, starts[p], swing)
              : part instanceof Layout.Category category ? tell(category, starts[p]) : List.of();
      influences.add(
          new Influence(
              part.name(),
              swing,
              part instanceof Layout.Amount amount && amount.curve().size() > 1,
              points));
    }
    influences.sort(Comparator.comparingDouble(one -> -one.swing()));
    effects.sort(Comparator.comparingDouble(effect -> -effect.weight()));
  }

  private List<Influence.Point> tell(Layout.Amount amount, int start, double swing) {
    Curve curve = amount.curve();
    double[] average = average(start, amount.size());
    DoubleFunction<double[]> at = value -> plus(logOdds(curve.at(value), start), -1, average);
    double[] values =
        curve.size() > 1
            ? IntStream.range(0, CURVE_POINTS)
                .mapToDouble(i -> quantile(curve, (i + 0.5) / CURVE_POINTS))
                .distinct()
                .toArray()
            : curve.knots();
    values = values.length > 2 ? values : new double[] {curve.knots()[0], last(curve.knots())};
    List<Influence.Point> points = new ArrayList<>();
    Arrays.stream(values)
        .distinct()
        .forEach(value -> points.add(new Influence.Point(spoken(value), last(at.apply(value)))));
    double low = values[values.length / 10];
    double high = values[values.length - 1 - values.length / 10];
    if (high > low) {
      effects.add(
          new Effect(
              start,
              amount.name() + " from " + spoken(low) + " to " + spoken(high),
              0,
              plus(at.apply(high), -1, at.apply(low)),
              swing));
    }
    if (amount.flagsMissing()) {
      int feature = start + curve.size();
      double[] missing = plus(at.apply(amount.fill()), 1, coefficient(feature));
      addLevel(feature, amount.featureName(curve.size()), missing);
      if (curve.size() <= 1) {
        points.add(new Influence.Point(Cells.MISSING, last(missing)));
      }
    }
    return points;
  }

  private List<Influence.Point> tell(Layout.Category category, int start) {
    double[] average = average(start, category.size());
    List<Effect> levels =
        IntStream.range(0, category.size())
            .mapToObj(
                i ->
                    addLevel(
                        start + i,
                        category.featureName(i),
                        plus(coefficient(start + i), -1, average)))
            .toList();
    return Stream.of(false, true)
        .flatMap(
            above ->
                levels.stream()
                    .filter(level -> above == (last(level.logOdds()) > 0))
                    .sorted(Comparator.comparingDouble(level -> -level.weight()))
                    .limit(LEVELS_A_SIDE))
        .map(
            level ->
                new Influence.Point(category.level(level.feature() - start), last(level.logOdds())))
        .sorted(Comparator.comparingDouble(Influence.Point::logOdds))
        .toList();
  }

  private Effect addLevel(int feature, String name, double[] logOdds) {
    effects.add(
        new Effect(feature, name, 0, logOdds, Math.sqrt(means[feature]) * Math.abs(last(logOdds))));
    return effects.get(effects.size() - 1);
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

  private double[] coefficient(int feature) {
    return Arrays.stream(coefficients).mapToDouble(line -> line[feature]).toArray();
  }

  private double[] average(int start, int size) {
    return logOdds(
        new Features(
            size,
            IntStream.range(0, size).toArray(),
            Arrays.copyOfRange(means, start, start + size)),
        start);
  }

  private double[] logOdds(Features part, int start) {
    return Arrays.stream(coefficients)
        .mapToDouble(
            line ->
                IntStream.range(0, part.indices().length)
                    .mapToDouble(i -> line[start + part.indices()[i]] * part.values()[i])
                    .sum())
        .toArray();
  }

  private static double[] plus(double[] one, double factor, double[] other) {
    return IntStream.range(0, one.length).mapToDouble(k -> one[k] + factor * other[k]).toArray();
  }

  private static double last(double[] values) {
    return values[values.length - 1];
  }

  private String fitSentence() {
    Training training = data.training();
    int pairs = data.layout().pairs().size();
    return String.format(
        Locale.ROOT,
        "scales learned for %,d groups of %,d features%s; %s after %d passes.",
        training.learned().groups().size(),
        means.length,
        pairs == 0
            ? ""
            : ", with " + pairs + (pairs == 1 ? " pair" : " pairs") + " of columns that interact",
        training.converged() ? "converged" : "DID NOT CONVERGE",
        training.passes());
  }

  /** The columns that matter, the rates and the fit, without the warnings. */
  public String text() {
    List<Calibration> bins = data.calibration();
    return Influence.text(influences, data.stages().get(bins.size()))
        + "\n\nOn the training rows\n"
        + Calibration.rates(
            data.stages(), k -> bins.get(k).meanPredicted(), k -> bins.get(k).meanObserved())
        + (bins.stream()
                .anyMatch(
                    rates -> Math.abs(rates.meanPredicted() / rates.meanObserved() - 1) > 0.01)
            ? "\n  The intercepts aim at new rows, so with few events or many rare levels these rates differ a little."
            : "")
        + "\n\nModel: "
        + fitSentence();
  }

  public String html(String title) {
    List<Effect> shown = effects.subList(0, Math.min(MOST_EFFECTS, effects.size()));
    return HtmlReport.render(
        new Story(
            title,
            fitSentence(),
            data.training().warnings(),
            data.stages(),
            data.training().stageWeights(),
            data.uses(),
            effects.size(),
            influences,
            shown,
            LEAST_CHANGE,
            Story.Tuning.NONE),
        data.calibration());
  }
}
