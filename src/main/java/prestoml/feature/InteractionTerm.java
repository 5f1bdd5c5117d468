package prestoml.feature;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import prestoml.parse.CellSource;
import prestoml.util.Features;

/** The product of each of the first factor's features with each of the second's. */
public record InteractionTerm(String name, Factor first, Factor second) implements Term {
  public InteractionTerm {
    Objects.requireNonNull(name);
  }

  @Override
  public List<CellSource> inputs() {
    return factors().stream().flatMap(factor -> factor.term().inputs().stream()).toList();
  }

  @Override
  public int size() {
    return first.size() * second.size();
  }

  @Override
  public String featureName(int position) {
    return name + " (" + (position + 1) + ")";
  }

  @Override
  public void encode(Object[] values, int start, Features.Builder out) {
    int split = first.term().inputs().size();
    multiply(
        first.at(Arrays.copyOf(values, split)),
        second.at(Arrays.copyOfRange(values, split, values.length)),
        start,
        out);
  }

  private static void multiply(double[] left, double[] right, int start, Features.Builder out) {
    for (int i = 0; i < left.length; i++) {
      for (int j = 0; j < right.length; j++) {
        out.add(start + i * right.length + j, left[i] * right[j]);
      }
    }
  }

  @Override
  public Node collapse(double[] coefficients) {
    List<Node> products = new ArrayList<>();
    for (int i = 0; i < first.size(); i++) {
      int row = i;
      Node right = second.collapse(j -> coefficients[row * second.size() + j]);
      products.add(new Node.Product(first.collapse(other -> other == row ? 1 : 0), right));
    }
    return new Node.Sum(0, products);
  }

  @Override
  public List<PriorGroups.Group> priorGroups() {
    return List.of(new PriorGroups.Group(name, PriorGroups.Kind.PAIR, size()));
  }

  @Override
  public CovarianceForm covarianceForm() {
    return CovarianceForm.DENSE;
  }

  @Override
  public EffectGrid effectGrid(int shares) {
    return new EffectGrid(EffectGrid.Shape.VALUES, List.of());
  }

  @Override
  public Optional<PairGrid> pairGrid() {
    return Optional.of(
        new PairGrid(
            first.term(),
            second.term(),
            (left, right) -> {
              Features.Builder products = new Features.Builder(size());
              multiply(
                  first.centred(left.features()::get),
                  second.centred(right.features()::get),
                  0,
                  products);
              return Optional.of(products.build(size()));
            }));
  }

  @Override
  public List<Factor> factors() {
    return List.of(first, second);
  }

  @Override
  public Refresh.Grown grow(Refresh refresh) {
    return Refresh.Grown.unchanged(
        new InteractionTerm(name, first.grow(refresh), second.grow(refresh)));
  }
}
