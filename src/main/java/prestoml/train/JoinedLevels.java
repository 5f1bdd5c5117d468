package prestoml.train;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import prestoml.data.plan.LevelLimit;
import prestoml.feature.FeatureMap;
import prestoml.feature.LevelIndex;
import prestoml.feature.Term;
import prestoml.feature.Vocabulary;
import prestoml.model.FunnelData;
import prestoml.parse.Cells;
import prestoml.parse.LevelSource;
import prestoml.parse.Variable;
import prestoml.util.BadInputException;
import prestoml.util.Text;

/**
 * The levels that each term has after a refresh: the new rows' join, and faded ones go.
 *
 * @param byTerm in order of name
 * @param crowdedOut how many the limit left out
 */
record JoinedLevels(Map<Term, List<String>> byTerm, long crowdedOut) {
  /** A level that has faded to so small a part of one event is forgotten. */
  private static final double FADED = 0.1;

  /** Its weight is over the earlier rows and the new, and infinite if an interaction needs it. */
  private record Level(Term term, String name, double weight) {}

  /**
   * {@code today} gives each level's weight in the new rows. The share {@code kept} of the old
   * weight stays.
   */
  static JoinedLevels of(
      FunnelData old,
      Function<Variable.Nominal, Map<String, Double>> today,
      double kept,
      int mostLevels) {
    List<Level> wanted = new ArrayList<>();
    double[] means = old.allMeans();
    FeatureMap features = old.features();
    for (int t = 0; t < features.terms().size(); t++) {
      Term term = features.terms().get(t);
      double[] shares = Arrays.copyOfRange(means, features.start(t), features.start(t + 1));
      term.vocabulary()
          .ifPresent(
              own -> wanted.addAll(wanted(old, term, shares, today.apply(own.source()), kept)));
    }
    if (wanted.size() > mostLevels) {
      wanted.sort(Comparator.comparingDouble(level -> -level.weight));
      if (Double.isInfinite(wanted.get(mostLevels).weight)) {
        throw new BadInputException(
            LevelLimit.SETTING + " is too low for the levels that the model's pairs need.");
      }
    }
    Map<Term, List<String>> byTerm = new HashMap<>();
    for (Level level : wanted.subList(0, Math.min(wanted.size(), mostLevels))) {
      byTerm.computeIfAbsent(level.term, term -> new ArrayList<>()).add(level.name);
    }
    byTerm.values().forEach(Collections::sort);
    return new JoinedLevels(byTerm, Math.max(0, wanted.size() - mostLevels));
  }

  int count() {
    return byTerm.values().stream().mapToInt(List::size).sum();
  }

  Optional<String> warning() {
    return crowdedOut == 0
        ? Optional.empty()
        : Optional.of(
            Text.format(
                "The columns have more levels than can keep their names, so the rarest %,d {is|are} left out. The Spark setting %s sets the limit.",
                crowdedOut, LevelLimit.SETTING));
  }

  /**
   * In the model's spelling, unless the new levels make that doubtful: then no row could find its
   * level.
   */
  private static Map<String, Double> respelled(Map<String, Double> weights, Vocabulary vocabulary) {
    if (!(vocabulary.source() instanceof LevelSource)) {
      return weights;
    }
    LevelIndex known = new LevelIndex(vocabulary.levels());
    Map<String, Double> respelled = new HashMap<>();
    weights.forEach((name, weight) -> respelled.merge(known.spelling(name), weight, Double::sum));
    if (respelled.keySet().equals(weights.keySet())) {
      return weights;
    }
    LevelIndex grown =
        new LevelIndex(
            Stream.concat(vocabulary.levels().stream(), respelled.keySet().stream()).toList());
    return weights.keySet().stream().allMatch(name -> grown.position(name) >= 0)
        ? respelled
        : weights;
  }

  private static List<Level> wanted(
      FunnelData old, Term term, double[] shares, Map<String, Double> asWritten, double kept) {
    Vocabulary vocabulary = term.vocabulary().orElseThrow();

    Map<String, Double> today = respelled(asWritten, vocabulary);
    Set<String> fresh = new HashSet<>(today.keySet());
    if (LevelSource.isTime(vocabulary.source())) {
      fresh.remove(Cells.MISSING);
    }
    BitSet paired = new BitSet();
    old.features().terms().stream()
        .flatMap(other -> other.factors().stream())
        .filter(factor -> factor.term().equals(term))
        .forEach(factor -> Arrays.stream(factor.positions()).forEach(paired::set));
    double earlier = kept * Arrays.stream(old.training().stageWeights()).sum();
    List<Level> levels = new ArrayList<>();
    for (int i = 0; i < vocabulary.levels().size(); i++) {
      String name = vocabulary.levels().get(i);
      boolean lives = fresh.remove(name) || kept * old.laplace().events() * shares[i] >= FADED;
      if (paired.get(i)) {
        levels.add(new Level(term, name, Double.POSITIVE_INFINITY));
      } else if (lives || kept == 1) {
        // A model that forgets nothing keeps even the levels of little weight.
        levels.add(new Level(term, name, earlier * shares[i] + today.getOrDefault(name, 0.0)));
      }
    }
    fresh.stream().sorted().forEach(name -> levels.add(new Level(term, name, today.get(name))));
    return levels;
  }
}
