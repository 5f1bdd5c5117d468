package prestoml.train;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import prestoml.feature.CategoryTerm;
import prestoml.feature.Cross;
import prestoml.feature.Factor;
import prestoml.feature.FeatureMap;
import prestoml.feature.InteractionTerm;
import prestoml.feature.Term;
import prestoml.fit.bayes.PairScreen;
import prestoml.util.Indices;

/**
 * Finds the terms whose effects depend on each other, among those that matter most.
 * docs/internals/learning.md gives the constants' origin.
 */
final class InteractionSearch {
  private static final int TERMS_TRIED = 12;
  private static final int MOST_PAIRS = 8;

  /** The log of the Bayes factor that a pair needs. */
  private static final double LEAST_EVIDENCE = 5;

  private static final int CATEGORIES_TRIED = 8;
  private static final int MOST_CROSSES = 4;

  /** A cross costs far more features, so it needs more. */
  private static final double LEAST_CROSS_EVIDENCE = 8;

  /**
   * The products of a few features of two terms, and the categories whose levels are to be crossed.
   */
  record Found(List<InteractionTerm> products, List<Cross> crosses) {}

  private record Candidate<T>(T pair, Set<Term> terms, double evidence) {}

  private InteractionSearch() {}

  /** At most two passes. */
  static Found find(FeatureMap features, PairScreen screen) {
    double[][] swings = screen.swings(features);
    List<Integer> weightiest =
        Indices.sortedBy(swings.length, term -> -Arrays.stream(swings[term]).sum())
            .boxed()
            .toList();
    List<Factor> tried =
        weightiest.stream()
            .flatMap(term -> factor(features, term, screen).stream())
            .limit(TERMS_TRIED)
            .toList();
    if (tried.size() < 2) {
      return new Found(List.of(), List.of());
    }
    List<Cross> crosses = crosses(weightiest.stream().map(features.terms()::get));
    PairScreen.Screening evidence = screen.test(features, tried, crosses);
    List<Candidate<InteractionTerm>> products = new ArrayList<>();
    for (int a = 0; a < tried.size(); a++) {
      for (int b = 0; b < a; b++) {
        Term first = tried.get(b).term();
        Term second = tried.get(a).term();
        products.add(
            new Candidate<>(
                new InteractionTerm(
                    first.name() + " x " + second.name(), tried.get(b), tried.get(a)),
                Set.of(first, second),
                evidence.products()[a][b]));
      }
    }
    List<Candidate<Cross>> crossed =
        IntStream.range(0, crosses.size())
            .mapToObj(
                i ->
                    new Candidate<>(
                        crosses.get(i),
                        Set.<Term>of(crosses.get(i).first(), crosses.get(i).second()),
                        evidence.crosses()[i]))
            .filter(own -> own.evidence > LEAST_CROSS_EVIDENCE)
            .toList();
    return new Found(best(products, crossed, MOST_PAIRS), best(crossed, products, MOST_CROSSES));
  }

  /** Two terms interact in one way only: that which has more evidence. */
  private static <T> List<T> best(
      List<Candidate<T>> candidates, List<? extends Candidate<?>> rivals, int most) {
    return candidates.stream()
        .filter(own -> own.evidence > LEAST_EVIDENCE)
        .filter(
            own ->
                rivals.stream()
                    .noneMatch(
                        rival ->
                            rival.terms().equals(own.terms) && rival.evidence() > own.evidence))
        .sorted(Comparator.comparingDouble(own -> -own.evidence))
        .limit(most)
        .map(Candidate::pair)
        .toList();
  }

  /** Those of which a product would leave levels out. */
  private static List<Cross> crosses(Stream<Term> weightiest) {
    List<CategoryTerm> tried =
        weightiest
            .filter(
                term ->
                    term instanceof CategoryTerm own
                        && own.source().part() == null
                        && own.size() > 1)
            .map(CategoryTerm.class::cast)
            .limit(CATEGORIES_TRIED)
            .toList();
    List<Cross> crosses = new ArrayList<>();
    for (int a = 0; a < tried.size(); a++) {
      for (int b = 0; b < a; b++) {
        if (Math.max(tried.get(a).size(), tried.get(b).size()) > Factor.MOST_LEVELS) {
          crosses.add(new Cross(tried.get(b), tried.get(a)));
        }
      }
    }
    return crosses;
  }

  private static Optional<Factor> factor(FeatureMap features, int term, PairScreen screen) {
    int start = features.start(term);
    return features
        .terms()
        .get(term)
        .asFactor(i -> screen.mean(start + i))
        .map(factor -> factor.keeping(i -> screen.varies(start + i)))
        .filter(factor -> factor.size() > 0);
  }
}
