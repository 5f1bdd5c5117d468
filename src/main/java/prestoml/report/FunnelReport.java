package prestoml.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import prestoml.feature.EffectGrid;
import prestoml.feature.Term;
import prestoml.model.Calibration;
import prestoml.model.FunnelData;
import prestoml.model.HoldoutSummary;
import prestoml.model.Intervals;
import prestoml.model.TrainingSummary;
import prestoml.parse.Cells;
import prestoml.util.Indices;
import prestoml.util.Least;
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

  static final double BAND = Intervals.deviations(0.9);

  private final FunnelData data;
  private final List<Term> terms;
  private final TermEffects source;

  /** The terms by falling swing at the last boundary, and the effects of each. */
  private final Map<Integer, TermEffects.Effects> byTerm = new LinkedHashMap<>();

  public FunnelReport(FunnelData data) {
    this.data = data;
    terms = data.features().terms();
    source = new TermEffects(data);
    Indices.sortedBy(terms.size(), p -> -swing(p))
        .forEach(p -> byTerm.put(p, source.of(p, CURVE_POINTS)));
  }

  private double swing(int term) {
    return data.swings()[term][data.stages().size() - 2];
  }

  /** Slopes are too many to tell of, and mean nothing against the average. */
  private List<TermEffects.Point> points(int term) {
    TermEffects.Effects effects = byTerm.get(term);
    return effects.shape() == EffectGrid.Shape.SLOPES ? List.of() : effects.points();
  }

  private List<Influence> influences(int banded) {
    List<Influence> influences = new ArrayList<>();
    byTerm.keySet().forEach(p -> influences.add(influence(p, influences.size() < banded)));
    return influences;
  }

  private Influence influence(int term, boolean banded) {
    TermEffects.Effects effects = byTerm.get(term);
    boolean curve = effects.shape() == EffectGrid.Shape.CURVE;
    Stream<TermEffects.Point> shown =
        !curve && effects.shape() != EffectGrid.Shape.VALUES
            ? telling(points(term))
            : points(term).stream().filter(point -> !curve || !Double.isNaN(point.value()));
    Optional<Function<TermEffects.Point, double[]>> deviations =
        banded && !points(term).isEmpty() ? source.deviations(effects) : Optional.empty();
    int last = data.stages().size() - 2;
    ToDoubleFunction<TermEffects.Point> margin =
        point -> deviations.map(own -> BAND * own.apply(point)[last]).orElse(0.0);
    Stream<Influence.Point> points =
        shown.map(at -> new Influence.Point(at.label(), at.last(), margin.applyAsDouble(at)));
    return new Influence(terms.get(term).name(), swing(term), curve, points.toList());
  }

  private static Stream<TermEffects.Point> telling(List<TermEffects.Point> levels) {
    return Stream.of(false, true)
        .flatMap(
            above ->
                Least.of(
                    levels.stream().filter(level -> above == (level.last() > 0)),
                    Comparator.comparingDouble(level -> -weight(level)),
                    LEVELS_A_SIDE)
                    .stream())
        .sorted(Comparator.comparingDouble(TermEffects.Point::last));
  }

  private static double weight(TermEffects.Point level) {
    return Math.sqrt(level.share()) * Math.abs(level.last());
  }

  /** Each level, and each amount from its first tenth to its last. Days have their own chart. */
  private List<Effect> effects() {
    List<Effect> effects = new ArrayList<>();
    for (int term : byTerm.keySet()) {
      if (byTerm.get(term).shape() == EffectGrid.Shape.DAYS) {
        continue;
      }
      String name = terms.get(term).name();
      List<TermEffects.Point> values =
          points(term).stream().filter(point -> !Double.isNaN(point.value())).toList();
      if (values.size() > 1) {
        TermEffects.Point low = values.get(values.size() / 10);
        TermEffects.Point high = values.get(values.size() - 1 - values.size() / 10);
        double[] rise = new double[low.logOdds().length];
        Arrays.setAll(rise, k -> high.logOdds()[k] - low.logOdds()[k]);
        String label = name + " from " + low.label() + " to " + high.label();
        effects.add(effect(term, label, rise, swing(term)));
      }
      for (TermEffects.Point level : points(term).subList(values.size(), points(term).size())) {
        effects.add(effect(term, name + "=" + level.label(), level.logOdds(), weight(level)));
      }
    }
    effects.sort(Comparator.comparingDouble(effect -> -effect.weight()));
    return effects;
  }

  private Effect effect(int term, String name, double[] logOdds, double weight) {
    IntPredicate marked = k -> data.changes() != null && data.changes().marks(term, k);
    boolean[] changed =
        Effect.changes(logOdds, k -> marked.test(k) ? LEAST_CHANGE : Double.POSITIVE_INFINITY);
    return new Effect(term, name, 0, logOdds, weight, changed);
  }

  private List<Change> changes() {
    return byTerm.keySet().stream()
        .flatMap(
            p ->
                IntStream.range(1, data.stages().size() - 1)
                    .filter(k -> data.changes().marks(p, k))
                    .mapToObj(k -> change(p, k)))
        .sorted(Comparator.comparingDouble(change -> -change.size()))
        .toList();
  }

  private Change change(int term, int k) {
    ToDoubleFunction<TermEffects.Point> weight =
        point ->
            Math.sqrt(Double.isNaN(point.share()) ? 1.0 / CURVE_POINTS : point.share())
                * Math.abs(point.logOdds()[k] - point.logOdds()[k - 1]);
    Optional<TermEffects.Point> example =
        points(term).stream().max(Comparator.comparingDouble(weight));
    return new Change(
        terms.get(term).name(),
        k,
        data.changes().sizes()[term][k],
        example.map(TermEffects.Point::label).orElse(""),
        example.map(point -> point.logOdds()[k - 1]).orElse(0.0),
        example.map(point -> point.logOdds()[k]).orElse(0.0));
  }

  private int refreshes() {
    return data.laplace() == null ? 0 : data.laplace().refreshes();
  }

  private String fitSentence() {
    TrainingSummary training = data.training();
    long pairs = terms.stream().filter(Term::isPair).count();
    return Text.format(
        "%sscales learned for %,d {group|groups} of %,d {feature|features}%s; %s after %d passes.",
        refreshes() == 0 ? "" : "refresh " + refreshes() + "; ",
        training.learned().groups().size(),
        data.features().size(),
        pairs == 0 ? "" : Text.format(", with %d {pair|pairs} of columns that interact", pairs),
        training.converged() ? "converged" : "DID NOT CONVERGE",
        training.passes());
  }

  /** The columns that matter, the rates and the fit, without the warnings. */
  public String text() {
    List<Calibration> bins = data.calibration();
    StringBuilder text =
        new StringBuilder(Influence.text(influences(0), data.stages().get(bins.size())));
    if (data.changes() != null && bins.size() > 1) {
      text.append("\n\n").append(Change.text(changes(), data.stages()));
    }
    overTime()
        .flatMap(own -> own.text(data.stages()))
        .ifPresent(own -> text.append("\n\n").append(own));
    if (data.holdout() != null) {
      text.append("\n\n").append(heldOut(data.holdout()));
    }
    text.append(refreshes() == 0 ? "\n\nOn the training rows\n" : "\n\nOn the new rows\n");
    text.append(
        TextTable.rates(
            data.stages(), k -> bins.get(k).meanPredicted(), k -> bins.get(k).meanObserved()));
    if (refreshes() == 0
        && bins.stream()
            .anyMatch(own -> Math.abs(own.meanPredicted() / own.meanObserved() - 1) > 0.01)) {
      text.append(
          "\n  The intercepts aim at new rows, so with few events or many rare levels these rates differ a little.");
    }
    return text + "\n\nModel: " + fitSentence();
  }

  private Optional<RateOverTime> overTime() {
    return data.features().time().map(time -> RateOverTime.of(data, time));
  }

  private String heldOut(HoldoutSummary scores) {
    TextTable table = new TextTable("reached", "predicted", "observed", "log loss saved");
    for (int k = 0; k < scores.gains().length; k++) {
      Calibration bins = scores.calibration().get(k);
      table.add(
          data.stages().get(k + 1),
          TextTable.percent(bins.meanPredicted()),
          TextTable.percent(bins.meanObserved()),
          Text.format("%.1f%%", 100 * scores.gains()[k]));
    }
    return Cells.printable(scores.rows()) + "\n" + table;
  }

  public String html(String title) {
    return ReportPage.of(title, data.stages(), model(), null, null).toHtml();
  }

  public ModelReport model() {
    List<Effect> effects = effects();
    return new ModelReport(
        fitSentence(),
        data.features()
            .time()
            .map(time -> DateSpan.of(time.days().subList(0, time.observed())))
            .orElse(null),
        refreshes() > 0,
        data.training().warnings(),
        data.training().stageWeights(),
        data.uses(),
        effects.size(),
        influences(BANDED),
        byTerm.keySet().stream()
            .flatMap(term -> PairPicture.of(data, source, term).stream())
            .toList(),
        EffectScale.ODDS,
        effects.stream().limit(MOST_EFFECTS).map(ModelReport.Row::of).toList(),
        data.changes() == null ? null : changes(),
        data.holdout(),
        data.calibration(),
        overTime().orElse(null),
        ModelReport.Tuning.NONE);
  }
}
