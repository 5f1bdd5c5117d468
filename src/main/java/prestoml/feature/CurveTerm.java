package prestoml.feature;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import prestoml.parse.CellSource;
import prestoml.parse.Cells;
import prestoml.parse.Elapsed;
import prestoml.parse.NumberSource;
import prestoml.parse.Variable;
import prestoml.util.Checks;
import prestoml.util.Features;

/**
 * An amount's {@link Curve}, then an indicator of missing values if it {@code flagsMissing}, then
 * its ramps.
 *
 * @param fill what stands in for a missing value
 * @param sign 1 if the effect may only rise, -1 if it may only fall, else 0. Every feature but the
 *     indicator then rises with the amount, so this is the sign of their coefficients
 * @param ramps carry the effect on past the curve's ends, where a refresh brought such values. Each
 *     is 0 for all values that came before it, so the loss of those rows stays as it was
 */
public record CurveTerm(
    Variable.Numeric source,
    double fill,
    boolean flagsMissing,
    Curve curve,
    List<Curve.Line> ramps,
    int sign)
    implements Term {
  /** The first ramp at an end is this share of the curve's width, and each further one is wider. */
  private static final double FIRST_RAMP = 0.25;

  private static final double RAMP_GROWTH = 0.5;
  private static final int MOST_RAMPS = 32;

  /** It takes part in an interaction with its normal score and its three widest hats. */
  private static final int FACTOR_FEATURES = 4;

  public CurveTerm {
    Objects.requireNonNull(source);
    Checks.require(Double.isFinite(fill), "a fill is not finite");
    Checks.require(Math.abs(sign) <= 1, "a sign is out of range");
    ramps = List.copyOf(ramps);
    Checks.require(
        ramps.stream()
            .allMatch(
                own ->
                    own.low() < own.high()
                        && Double.isFinite(own.high() - own.low() + own.atLow() + own.atHigh())),
        "a ramp is out of order");
  }

  public CurveTerm(Variable.Numeric source, double fill, boolean flagsMissing, Curve curve) {
    this(source, fill, flagsMissing, curve, List.of(), 0);
  }

  /** For a term that has no ramps yet. */
  public CurveTerm limited(int direction) {
    return new CurveTerm(source, fill, flagsMissing, curve, ramps, direction);
  }

  private int curveSize() {
    return curve.size(sign != 0);
  }

  private int firstRamp() {
    return curveSize() + (flagsMissing ? 1 : 0);
  }

  /** These values of the curve's and the ramps' ends, in rising order. */
  private double[] withRampEnds(double[] values) {
    return DoubleStream.concat(
            Arrays.stream(values),
            ramps.stream().flatMapToDouble(own -> DoubleStream.of(own.low(), own.high())))
        .map(value -> value + 0.0)
        .sorted()
        .distinct()
        .toArray();
  }

  @Override
  public String name() {
    return source.name();
  }

  @Override
  public List<CellSource> inputs() {
    return source.inputs();
  }

  @Override
  public Optional<Variable> variable() {
    return Optional.of(source);
  }

  @Override
  public int size() {
    return firstRamp() + ramps.size();
  }

  @Override
  public String featureName(int position) {
    if (position >= firstRamp()) {
      return name() + " (ramp " + (position - firstRamp() + 1) + ")";
    }
    return name()
        + (position == curveSize()
            ? "=" + Cells.MISSING
            : position == 0
                ? ""
                : position == 1
                    ? " (rank)"
                    : (sign == 0 ? " (hat " : " (step ") + (position - 1) + ")");
  }

  @Override
  public void encode(Object[] values, int start, Features.Builder out) {
    encode(source.number(values), start, out);
  }

  private void encode(double value, int start, Features.Builder out) {
    curve.encode(Double.isNaN(value) ? fill : value, sign != 0, start, out);
    if (Double.isNaN(value) && flagsMissing) {
      out.add(start + curveSize(), 1);
    }
    for (int i = 0; i < ramps.size() && !Double.isNaN(value); i++) {
      out.add(start + firstRamp() + i, ramps.get(i).at(value));
    }
  }

  private Features at(double value) {
    Features.Builder features = new Features.Builder(Curve.LINES + Curve.DEPTH);
    encode(value, 0, features);
    return features.build(size());
  }

  @Override
  public Node.PiecewiseLinear collapse(double[] coefficients) {
    double[] x = withRampEnds(curve.bends());
    double[] y = Arrays.stream(x).map(bend -> at(bend).dot(coefficients, 0)).toArray();
    return new Node.PiecewiseLinear(source, x, y, at(Double.NaN).dot(coefficients, 0));
  }

  @Override
  public List<PriorGroups.Group> priorGroups() {
    List<PriorGroups.Group> groups = new ArrayList<>();
    if (curveSize() == 1) {
      groups.add(new PriorGroups.Group(name(), PriorGroups.Kind.LEVEL, 1, sign));
    } else if (curveSize() > 1) {
      groups.add(new PriorGroups.Group(name(), PriorGroups.Kind.LINE, Curve.LINES, sign));
      groups.add(
          new PriorGroups.Group(
              name() + " (curve)",
              sign == 0 ? PriorGroups.Kind.CURVE : PriorGroups.Kind.STEP,
              curveSize() - Curve.LINES,
              sign));
    }
    if (flagsMissing) {
      groups.add(new PriorGroups.Group(featureName(curveSize()), PriorGroups.Kind.LEVEL, 1));
    }
    if (!ramps.isEmpty()) {
      groups.add(
          new PriorGroups.Group(name() + " (ramps)", PriorGroups.Kind.LEVEL, ramps.size(), sign));
    }
    return groups;
  }

  @Override
  public CovarianceForm covarianceForm() {
    return CovarianceForm.DENSE;
  }

  @Override
  public EffectGrid effectGrid(int shares) {
    List<EffectGrid.Point> points = new ArrayList<>();
    for (double value : withRampEnds(curve.quantiles(shares))) {
      points.add(new EffectGrid.Point(Cells.rounded(value), value, -1, at(value)));
    }
    if (flagsMissing) {
      points.add(new EffectGrid.Point(Cells.MISSING, Double.NaN, curveSize(), at(Double.NaN)));
    }
    return new EffectGrid(
        curveSize() > 1 || !ramps.isEmpty() ? EffectGrid.Shape.CURVE : EffectGrid.Shape.VALUES,
        points);
  }

  /** The lowest and the highest value that it has learnt from. */
  public double[] range() {
    double[] knots = withRampEnds(curve.knots());
    return new double[] {knots[0], knots[knots.length - 1]};
  }

  @Override
  public List<Domain> domains() {
    double[] range = range();
    return source instanceof NumberSource own
        ? List.of(new Domain.Numbers(own, range[0], range[1], fill, "median", flagsMissing))
        : List.of(new Domain.Order((Elapsed) source, Math.min(0, range[0])));
  }

  /** A product could reverse a limited effect. */
  @Override
  public Optional<Factor> asFactor(IntToDoubleFunction means) {
    if (sign != 0) {
      return Optional.empty();
    }
    IntStream positions =
        curveSize() > 1
            ? IntStream.rangeClosed(1, FACTOR_FEATURES)
            : IntStream.range(0, curveSize());
    return Optional.of(Factor.centred(this, positions, means));
  }

  /** Without an indicator for its first gaps, the curve would bend at its fill to fit them. */
  @Override
  public Refresh.Grown grow(Refresh refresh) {
    boolean flags = flagsMissing || refresh.isEverMissing(source);
    CurveTerm grown =
        new CurveTerm(source, fill, flags, curve, rampsOver(refresh.bulk(source)), sign);
    int[] sources = new int[grown.size()];
    Arrays.fill(sources, -1);
    IntStream.range(0, firstRamp()).forEach(i -> sources[i] = i);
    IntStream.range(0, ramps.size()).forEach(i -> sources[grown.firstRamp() + i] = firstRamp() + i);
    return new Refresh.Grown(grown, sources);
  }

  /** With as many more as it takes to reach both ends of a range. */
  private List<Curve.Line> rampsOver(double[] range) {
    double low = curve.knots()[0];
    double high = curve.knots()[curve.knots().length - 1];
    double first = FIRST_RAMP * (high > low ? high - low : Math.max(1, Math.abs(low)));
    double[] reached = range();
    List<Curve.Line> all = new ArrayList<>(ramps);
    for (double end = reached[1]; end < range[1] && all.size() < MOST_RAMPS; ) {
      double next = Math.max(Math.nextUp(end), end + first + RAMP_GROWTH * (end - high));
      all.add(new Curve.Line(end, next, 0, 1));
      end = next;
    }
    for (double end = reached[0]; end > range[0] && all.size() < MOST_RAMPS; ) {
      double next = Math.min(Math.nextDown(end), end - first - RAMP_GROWTH * (low - end));
      all.add(new Curve.Line(next, end, sign == 0 ? 1 : -1, 0));
      end = next;
    }
    return all;
  }
}
