package prestoml.feature;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Looks up one row's levels in all the categories of a model at once, which is faster than in turn.
 * Immutable.
 */
public final class Categories {
  private final CategoryTerm[] terms;
  private final int[] inputs;
  private final Positions[] positions;

  public Categories(FeatureMap features) {
    int[] own =
        IntStream.range(0, features.terms().size())
            .filter(t -> features.terms().get(t) instanceof CategoryTerm)
            .toArray();
    terms = Arrays.stream(own).mapToObj(features.terms()::get).toArray(CategoryTerm[]::new);
    inputs = Arrays.stream(own).map(t -> features.inputsOf(t)[0]).toArray();
    positions =
        Arrays.stream(terms).map(term -> term.index().positions()).toArray(Positions[]::new);
  }

  /**
   * Which of its own features each category sets, or -1, from the row's {@link FeatureMap#values}.
   */
  public int[] features(Object[] values) {
    String[] levels = new String[inputs.length];
    for (int i = 0; i < levels.length; i++) {
      levels[i] = (String) values[inputs[i]];
    }
    int[] found = Positions.firstTries(positions, levels);
    int[] features = new int[found.length];
    for (int i = 0; i < features.length; i++) {
      features[i] =
          terms[i].feature(found[i] >= 0 ? found[i] : terms[i].index().position(levels[i]));
    }
    return features;
  }
}
