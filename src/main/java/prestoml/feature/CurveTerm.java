package prestoml.feature;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import prestoml.parse.CellSource;
import prestoml.parse.Cells;
import prestoml.parse.NumberSource;
import prestoml.util.Checks;
import prestoml.util.Features;

/**
 * An amount's {@link Curve}, then an indicator of missing values if it {@code flagsMissing}.
 *
 * @param fill what stands in for a missing value
 */
public record CurveTerm(NumberSource source, double fill, boolean flagsMissing, Curve curve)
    implements Term {
  /** It takes part in an interaction with its normal score and its three widest hats. */
  private static final int FACTOR_FEATURES = 4;

  public CurveTerm {
    Objects.requireNonNull(source);
    Checks.require(Double.isFinite(fill), "a fill is not finite");
  }

  @Override
  public String name() {
    return source.name();
  }

  @Override
  public List<CellSource> inputs() {
    return List.of(source);
  }

  @Override
  public int size() {
    return curve.size() + (flagsMissing ? 1 : 0);
  }

  @Override
  public String featureName(int position) {
    return name()
        + (position == curve.size()
            ? "=" + Cells.MISSING
            : position == 0 ? "" : position == 1 ? " (rank)" : " (hat " + (position - 1) + ")");
  }

  @Override
  public void encode(Object[] values, int start, Features.Builder out) {
    double value = (Double) values[0];
    curve.encode(Double.isNaN(value) ? fill : value, start, out);
    if (Double.isNaN(value) && flagsMissing) {
      out.add(start + curve.size(), 1);
    }
  }

  private Features at(double value) {
    Features.Builder features = new Features.Builder(Curve.LINES + Curve.DEPTH);
    encode(new Object[] {value}, 0, features);
    return features.build(size());
  }

  @Override
  public Node collapse(double[] coefficients) {
    double[] x = curve.bends();
    double[] y = Arrays.stream(x).map(bend -> at(bend).dot(coefficients, 0)).toArray();
    return new Node.PiecewiseLinear(source, x, y, at(Double.NaN).dot(coefficients, 0));
  }

  @Override
  public List<PriorGroups.Group> priorGroups() {
    List<PriorGroups.Group> groups = new ArrayList<>();
    if (curve.size() == 1) {
      groups.add(new PriorGroups.Group(name(), PriorGroups.Kind.LEVEL, 1));
    } else if (curve.size() > 1) {
      groups.add(new PriorGroups.Group(name(), PriorGroups.Kind.LINE, Curve.LINES));
      groups.add(new PriorGroups.Group(name() + " (curve)", PriorGroups.Kind.CURVE, Curve.HATS));
    }
    if (flagsMissing) {
      groups.add(new PriorGroups.Group(featureName(curve.size()), PriorGroups.Kind.LEVEL, 1));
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
    for (double value : curve.quantiles(shares)) {
      points.add(new EffectGrid.Point(spoken(value), value, -1, at(value)));
    }
    if (flagsMissing) {
      points.add(new EffectGrid.Point(Cells.MISSING, Double.NaN, curve.size(), at(Double.NaN)));
    }
    return new EffectGrid(
        curve.size() > 1 ? EffectGrid.Shape.CURVE : EffectGrid.Shape.VALUES, points);
  }

  /** A whole number in full, and any other to four digits. */
  private static String spoken(double value) {
    return Cells.level(
        Math.abs(value) >= 1000
            ? Math.rint(value)
            : new BigDecimal(value, new MathContext(4)).doubleValue());
  }

  @Override
  public List<Domain> domains() {
    double[] knots = curve.knots();
    return List.of(
        new Domain.Numbers(
            source, knots[0], knots[knots.length - 1], fill, "median", flagsMissing));
  }

  @Override
  public Optional<Factor> asFactor(IntToDoubleFunction means) {
    IntStream positions =
        curve.size() > 1
            ? IntStream.rangeClosed(1, FACTOR_FEATURES)
            : IntStream.range(0, curve.size());
    return Optional.of(Factor.centred(this, positions, means));
  }

  /** Without an indicator for its first gaps, the curve would bend at its fill to fit them. */
  @Override
  public Refresh.Grown grow(Refresh refresh) {
    if (flagsMissing || !refresh.isEverMissing(source)) {
      return Refresh.Grown.unchanged(this);
    }
    return new Refresh.Grown(
        new CurveTerm(source, fill, true, curve),
        IntStream.concat(IntStream.range(0, size()), IntStream.of(-1)).toArray());
  }
}
