package prestoml.train;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import prestoml.feature.Factor;
import prestoml.feature.FeatureMap;
import prestoml.feature.InteractionTerm;
import prestoml.fit.bayes.FitDiagnostics;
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

  private InteractionSearch() {}

  /** At most one pass. {@code swings} says how far each term moves the log-odds. */
  static List<InteractionTerm> find(
      FeatureMap features, double[][] swings, FitDiagnostics diagnostics) {
    List<Factor> tried =
        Indices.sortedBy(swings.length, term -> -Arrays.stream(swings[term]).sum())
            .boxed()
            .flatMap(term -> factor(features, term, diagnostics).stream())
            .limit(TERMS_TRIED)
            .toList();
    if (tried.size() < 2) {
      return List.of();
    }
    double[][] evidence = diagnostics.screen(features, tried);
    record Found(Factor first, Factor second, double evidence) {
      InteractionTerm term() {
        return new InteractionTerm(
            first.term().name() + " x " + second.term().name(), first, second);
      }
    }
    List<Found> found = new ArrayList<>();
    for (int a = 0; a < tried.size(); a++) {
      for (int b = 0; b < a; b++) {
        found.add(new Found(tried.get(b), tried.get(a), evidence[a][b]));
      }
    }
    return found.stream()
        .filter(pair -> pair.evidence > LEAST_EVIDENCE)
        .sorted(Comparator.comparingDouble(pair -> -pair.evidence))
        .limit(MOST_PAIRS)
        .map(Found::term)
        .toList();
  }

  private static Optional<Factor> factor(
      FeatureMap features, int term, FitDiagnostics diagnostics) {
    int start = features.start(term);
    return features
        .terms()
        .get(term)
        .asFactor(i -> diagnostics.mean(start + i))
        .map(factor -> factor.keeping(i -> diagnostics.varies(start + i)))
        .filter(factor -> factor.size() > 0);
  }
}
