package prestoml.feature;

import java.util.List;
import java.util.Optional;
import prestoml.util.Features;

/** An indicator for each pair of two categories' levels that has occurred. A new pair sets none. */
public final class CrossTerm extends VocabularyTerm {
  private final Cross cross;

  public CrossTerm(Cross cross, List<String> pairs) {
    super(cross, pairs);
    this.cross = cross;
  }

  public Cross cross() {
    return cross;
  }

  @Override
  public void encode(Object[] values, int start, Features.Builder out) {
    int position = vocabulary.position(cross.levels(values).get(0));
    if (position >= 0) {
      out.add(start + position, 1);
    }
  }

  @Override
  public Node collapse(double[] coefficients) {
    return new Node.Lookup(cross, vocabulary.values(coefficients), 0);
  }

  @Override
  public List<PriorGroups.Group> priorGroups() {
    return List.of(new PriorGroups.Group(name(), PriorGroups.Kind.CATEGORY, size()));
  }

  @Override
  public CovarianceForm covarianceForm() {
    return CovarianceForm.ONE_HOT;
  }

  @Override
  public EffectGrid effectGrid(int shares) {
    return EffectGrid.indicators(EffectGrid.Shape.LEVELS, size(), size(), vocabulary.levels()::get);
  }

  @Override
  public Optional<PairGrid> pairGrid() {
    return Optional.of(
        new PairGrid(
            cross.first(),
            cross.second(),
            (left, right) ->
                Optional.of(
                        vocabulary.position(
                            cross.levels(new Object[] {left.label(), right.label()}).get(0)))
                    .filter(position -> position >= 0)
                    .map(position -> Features.indicator(size(), position))));
  }

  @Override
  public Refresh.Grown grow(Refresh refresh) {
    List<String> pairs = refresh.levels(this);
    Cross grown =
        new Cross(
            (CategoryTerm) refresh.grown(cross.first()).term(),
            (CategoryTerm) refresh.grown(cross.second()).term());
    return grownTo(new CrossTerm(grown, pairs));
  }
}
