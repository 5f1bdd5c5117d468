package prestoml.feature;

import java.io.Serializable;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import prestoml.parse.CellSource;
import prestoml.parse.Variable;
import prestoml.util.Features;

/**
 * One summand of an additive model: a few inputs, and the features that are made of them. A term is
 * immutable, and numbers its features from 0. The plans make terms and the saved records list them
 * by kind; other code singles out only curves, categories and the time.
 *
 * <p>The defaults suit features that are plain amounts in any units.
 * docs/internals/adding-a-term.md walks through a new kind.
 */
public interface Term extends Serializable {
  /** What the user calls it. */
  String name();

  List<CellSource> inputs();

  /** The number of features. */
  int size();

  String featureName(int position);

  /**
   * Adds a row's nonzero features in rising order, each at {@code start} plus its position. {@code
   * values} has the value of each of {@link #inputs}.
   */
  void encode(Object[] values, int start, Features.Builder out);

  /** The sum of the features times these coefficients, as a function of the inputs. */
  Node collapse(double[] coefficients);

  /** The runs of features that share a prior variance, in order. */
  default List<PriorGroups.Group> priorGroups() {
    return List.of(new PriorGroups.Group(name(), PriorGroups.Kind.GIVEN, size()));
  }

  /** It must be diagonal if a prior group's units are {@link PriorGroups.Kind#GIVEN}. */
  default CovarianceForm covarianceForm() {
    return CovarianceForm.DIAGONAL;
  }

  /**
   * Where to evaluate the term in order to explain it; an amount at the middle of so many equal
   * {@code shares} of the rows.
   */
  default EffectGrid effectGrid(int shares) {
    IntFunction<EffectGrid.Point> step =
        i -> new EffectGrid.Point("[" + i + "]", Double.NaN, -1, Features.indicator(size(), i));
    return new EffectGrid(
        EffectGrid.Shape.SLOPES, IntStream.range(0, size()).mapToObj(step).toList());
  }

  /** The same for a pair. */
  default Optional<PairGrid> pairGrid() {
    return Optional.empty();
  }

  /** What training saw of the inputs, against which new rows are checked. */
  default List<Domain> domains() {
    return List.of();
  }

  /** What it is a function of, if that is a number or levels whose distribution shapes it. */
  default Optional<Variable> variable() {
    return vocabulary().map(Vocabulary::source);
  }

  /** The levels that the first features stand for, if they do. */
  default Optional<Vocabulary> vocabulary() {
    return Optional.empty();
  }

  /** The few features with which it may take part in an interaction, given each one's mean. */
  default Optional<Factor> asFactor(IntToDoubleFunction means) {
    return Optional.empty();
  }

  /** The features of other terms that it is made of. */
  default List<Factor> factors() {
    return List.of();
  }

  /** Whether it is the interaction of two other terms. */
  default boolean isPair() {
    return pairGrid().isPresent();
  }

  /** The term after a refresh, with features for whatever the new rows bring. */
  default Refresh.Grown grow(Refresh refresh) {
    return Refresh.Grown.unchanged(this);
  }
}
