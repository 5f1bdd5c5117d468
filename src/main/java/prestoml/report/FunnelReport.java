package prestoml.report;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import prestoml.feature.Layout;
import prestoml.model.Calibration;
import prestoml.model.FunnelData;
import prestoml.model.Intervals;
import prestoml.model.TrainingSummary;
import prestoml.util.Text;

/**
 * Tells of a funnel model, from what it keeps. Every effect is against its column's average over
 * the training rows.
 */
public final class FunnelReport {
  /** In a column that changes, the levels that move by a tenth of their odds are pointed out. */
  private static final double LEAST_CHANGE = Math.log(1.1);

  private static final int MOST_EFFECTS = 20_000;

  /**
   * A category is told by so many of its weightiest levels above the average, and as many below.
   */
  private static final int LEVELS_A_SIDE = 5;

  /** A curve is drawn at the middle of so many equal shares of the rows. */
  private static final int CURVE_POINTS = 20;

  /**
   * So many of the weightiest columns get a band, which is meant to hold the truth nine times in
   * ten.
   */
  private static final int BANDED = 12;

  private static final double BAND = Intervals.deviations(0.9);

  private final FunnelData data;
  private final List<Layout.Part> parts;
  private final TermEffects source;

  /** The parts by falling swing at the last boundary, and the points of each. */
  private final Map<Integer, List<TermEffects.Point>> points = new LinkedHashMap<>();

  public FunnelReport(FunnelData data) {
    this.data = data;
    parts = data.layout().parts();
    source = new TermEffects(data);
    IntStream.range(0, parts.size())
        .boxed()
        .sorted(Comparator.comparingDouble(p -> -swing(p)))
        .forEach(
            p ->
                points.put(
                    p,
                    parts.get(p) instanceof Layout.LongVector
                        ? List.of()
                        : source.points(p, CURVE_POINTS)));
  }

  private double swing(int part) {
    return data.swings()[part][data.stages().size() - 2];
  }

  private List<Influence> influences(int banded) {
    List<Influence> influences = new ArrayList<>();
    points.forEach(
        (p, all) -> {
          boolean curve = parts.get(p) instanceof Layout.Amount amount && amount.curve().size() > 1;
          Optional<Function<TermEffects.Point, double[]>> doubt =
              influences.size() < banded && !all.isEmpty()
                  ? source.deviations(p)
                  : Optional.empty();
          influences.add(
              new Influence(
                  parts.get(p).name(),
                  swing(p),
                  curve,
                  (parts.get(p) instanceof Layout.Category
                          ? telling(all)
                          : all.stream().filter(point -> !curve || !Double.isNaN(point.value())))
                      .map(
                          point ->
                              new Influence.Point(
                                  point.label(),
                                  point.last(),
                                  doubt
                                      .map(
                                          deviations ->
                                              BAND
                                                  * deviations
                                                      .apply(point)[point.logOdds().length - 1])
                                      .orElse(0.0)))
                      .toList()));
        });
    return influences;
  }

  private static Stream<TermEffects.Point> telling(List<TermEffects.Point> levels) {
    return Stream.of(false, true)
        .flatMap(
            above ->
                levels.stream()
                    .filter(level -> above == (level.last() > 0))
                    .sorted(Comparator.comparingDouble(level -> -weight(level)))
                    .limit(LEVELS_A_SIDE))
        .sorted(Comparator.comparingDouble(TermEffects.Point::last));
  }

  private static double weight(TermEffects.Point level) {
    return Math.sqrt(level.share()) * Math.abs(level.last());
  }

  /** Each level, and each amount from its first tenth to its last. */
  private List<Effect> effects() {
    List<Effect> effects = new ArrayList<>();
    points.forEach(
        (p, all) -> {
          String name = parts.get(p).name();
          List<TermEffects.Point> values =
              all.stream().filter(point -> !Double.isNaN(point.value())).toList();
          if (values.size() > 1) {
            TermEffects.Point low = values.get(values.size() / 10);
            TermEffects.Point high = values.get(values.size() - 1 - values.size() / 10);
            effects.add(
                effect(
                    p,
                    name + " from " + low.label() + " to " + high.label(),
                    IntStream.range(0, low.logOdds().length)
                        .mapToDouble(k -> high.logOdds()[k] - low.logOdds()[k])
                        .toArray(),
                    swing(p)));
          }
          all.stream()
              .skip(values.size())
              .forEach(
                  level ->
                      effects.add(
                          effect(p, name + "=" + level.label(), level.logOdds(), weight(level))));
        });
    effects.sort(Comparator.comparingDouble(effect -> -effect.weight()));
    return effects;
  }

  private Effect effect(int part, String name, double[] logOdds, double weight) {
    return new Effect(
        part,
        name,
        0,
        logOdds,
        weight,
        Effect.changes(
            logOdds,
            k ->
                data.changes() != null && data.changes().marks(part, k)
                    ? LEAST_CHANGE
                    : Double.POSITIVE_INFINITY));
  }

  private List<Change> changes() {
    return points.keySet().stream()
        .flatMap(
            p ->
                IntStream.range(1, data.stages().size() - 1)
                    .filter(k -> data.changes().marks(p, k))
                    .mapToObj(k -> change(p, k)))
        .sorted(Comparator.comparingDouble(change -> -change.size()))
        .toList();
  }

  private Change change(int part, int k) {
    Optional<TermEffects.Point> example =
        points.get(part).stream()
            .max(
                Comparator.comparingDouble(
                    point ->
                        Math.sqrt(Double.isNaN(point.share()) ? 1.0 / CURVE_POINTS : point.share())
                            * Math.abs(point.logOdds()[k] - point.logOdds()[k - 1])));
    return new Change(
        parts.get(part).name(),
        k,
        data.changes().sizes()[part][k],
        example.map(TermEffects.Point::label).orElse(""),
        example.map(point -> point.logOdds()[k - 1]).orElse(0.0),
        example.map(point -> point.logOdds()[k]).orElse(0.0));
  }

  private int refreshes() {
    return data.memory() == null ? 0 : data.memory().refreshes();
  }

  private String fitSentence() {
    TrainingSummary training = data.training();
    int pairs = data.layout().pairs().size();
    return Text.format(
        "%sscales learned for %,d {group|groups} of %,d {feature|features}%s; %s after %d passes.",
        refreshes() == 0 ? "" : "refresh " + refreshes() + "; ",
        training.learned().groups().size(),
        data.layout().size(),
        pairs == 0
            ? ""
            : ", with " + pairs + (pairs == 1 ? " pair" : " pairs") + " of columns that interact",
        training.converged() ? "converged" : "DID NOT CONVERGE",
        training.passes());
  }

  /** The columns that matter, the rates and the fit, without the warnings. */
  public String text() {
    List<Calibration> bins = data.calibration();
    return Influence.text(influences(0), data.stages().get(bins.size()))
        + (data.changes() == null || bins.size() < 2
            ? ""
            : "\n\n" + Change.text(changes(), data.stages()))
        + (refreshes() == 0 ? "\n\nOn the training rows\n" : "\n\nOn the new rows\n")
        + TextTable.rates(
            data.stages(), k -> bins.get(k).meanPredicted(), k -> bins.get(k).meanObserved())
        + (refreshes() == 0
                && bins.stream()
                    .anyMatch(
                        rates -> Math.abs(rates.meanPredicted() / rates.meanObserved() - 1) > 0.01)
            ? "\n  The intercepts aim at new rows, so with few events or many rare levels these rates differ a little."
            : "")
        + "\n\nModel: "
        + fitSentence();
  }

  public String html(String title) {
    List<Effect> effects = effects();
    List<Effect> shown = effects.subList(0, Math.min(MOST_EFFECTS, effects.size()));
    return HtmlReport.render(
        new ModelReport(
            title,
            fitSentence(),
            data.training().warnings(),
            data.stages(),
            data.training().stageWeights(),
            data.uses(),
            effects.size(),
            influences(BANDED),
            EffectScale.ODDS,
            shown,
            data.changes() == null ? null : changes(),
            data.check(),
            ModelReport.Tuning.NONE),
        data.calibration());
  }
}
